import type { AggregationQuery, ListQuery } from '../model/query.js';
import type { ParsedList } from '../parse/list.js';
import type { ParsedRequest } from '../parse/syntax.js';
import { resolveList } from './list.js';
import { PlanCache } from './plan-cache.js';
import type { ResolveOptions } from './request.js';
import type { Resolution } from './resolution.js';
import { resolveRequest } from './root.js';

/** Resolves requests through the plan cache. */
export class Plans {
  private readonly aggregations = new PlanCache<AggregationQuery>();
  private readonly lists = new PlanCache<ListQuery>();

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

  list(request: ParsedList, resolution: Resolution): Promise<ListQuery> {
    return this.lists.recall(request, resolution, (own) => resolveList(own, resolution));
  }
}
