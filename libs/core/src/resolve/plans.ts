import type { AggregationQuery, ListQuery } from '../model/query.js';
import type { RowsQuery } from '../model/rows.js';
import type { ParsedList } from '../parse/list.js';
import type { ParsedRows } from '../parse/rows.js';
import type { ParsedRequest } from '../parse/syntax.js';
import { resolveList } from './list.js';
import { PlanCache } from './plan-cache.js';
import type { ResolveOptions } from './request.js';
import type { Resolution } from './resolution.js';
import { resolveRequest } from './root.js';
import { spellOrder } from './rows/order.js';
import { type CursorSecret, resolveRows, type RowsOptions } from './rows/request.js';

/** Resolves requests through the plan cache. */
export class Plans {
  private readonly aggregations = new PlanCache<AggregationQuery>();
  private readonly lists = new PlanCache<ListQuery>();
  private readonly pages = new PlanCache<RowsQuery>();

  /** `companionName` is told apart only by whether it is given. */
  aggregation(
    request: ParsedRequest,
    resolution: Resolution,
    { companionName, ...options }: ResolveOptions,
  ): Promise<AggregationQuery> {
    // A drill-down's copy of the filters goes only into the answer, and would tie the plan to them.
    const drillDown = request.drillDown && { filters: [], annotations: {}, measures: [] };
    const asked = [{ ...request, drillDown }, options, !!companionName] as const;
    return this.aggregations.recall(asked, resolution, ([own, settings]) =>
      resolveRequest(own, resolution, { ...settings, companionName }),
    );
  }

  /** With `hasCursors`, the request or its answer has some. */
  rows(
    request: ParsedRows,
    resolution: Resolution,
    { hasCursors, ...options }: Omit<RowsOptions, 'spelledOrder'> & { hasCursors: boolean },
    cursorSecret: CursorSecret,
  ): Promise<RowsQuery> {
    const spelledOrder = hasCursors ? spellOrder(request) : undefined;
    const asked = [
      { ...request, page: undefined },
      { ...options, spelledOrder },
    ] as const;
    return this.pages.recall(asked, resolution, ([own, settings]) =>
      resolveRows(own, resolution, settings, cursorSecret),
    );
  }

  list(request: ParsedList, resolution: Resolution): Promise<ListQuery> {
    return this.lists.recall(request, resolution, (own) => resolveList(own, resolution));
  }
}
