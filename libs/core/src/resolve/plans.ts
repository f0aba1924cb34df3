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

/**
 * Resolves requests through the plan cache. Each kind only says what its query depends on, which
 * is all that its resolver is handed.
 */
export class Plans {
  private readonly cache = new PlanCache();

  /** `companionName` is told apart only by whether it is given. */
  aggregation(
    request: ParsedRequest,
    resolution: Resolution,
    { companionName, ...options }: ResolveOptions,
  ): Promise<AggregationQuery> {
    // A drill-down's copy of the filters goes only into the answer, and would tie the plan to them.
    const drillDown = request.drillDown && { filters: [], annotations: {}, measures: [] };
    const asked = { aggregation: { ...request, drillDown }, options, renames: !!companionName };
    return this.cache.recall(asked, resolution, (own) =>
      resolveRequest(own.aggregation, resolution, { ...own.options, companionName }),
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
    const asked = { rows: { ...request, page: undefined }, options: { ...options, spelledOrder } };
    return this.cache.recall(asked, resolution, (own) =>
      resolveRows(own.rows, resolution, own.options, cursorSecret),
    );
  }

  list(request: ParsedList, resolution: Resolution): Promise<ListQuery> {
    return this.cache.recall({ list: request }, resolution, (own) =>
      resolveList(own.list, resolution),
    );
  }
}
