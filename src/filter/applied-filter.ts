import {
  isTrue,
  type ListQuery,
  type ListRequest,
  parseList,
  Plans,
  QueryError,
  type Resolution,
} from '@lib/core';
import type { AppliedFilter, Scopes } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { QueryException, withExceptions } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';

/** Resolves the filters that go into the application's own statements. */
@Injectable()
export class AppliedFilters {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  private readonly plans = new Plans();

  /** Unless `required` says otherwise, only an update or a delete needs a condition. */
  async resolve(
    request: ListRequest,
    resolution: Resolution,
    call: RouteCall,
    required: boolean | undefined,
  ): Promise<AppliedFilter> {
    const list = await this.listOf(request, resolution);
    const refuse = (message: string): Error =>
      new QueryException(new QueryError('invalid_request', message, this.setup.filterParameter));
    const needed = `needs a filter with a condition, in '${this.setup.filterParameter}'.`;
    if (required && isTrue(list.filter)) throw refuse(`This request ${needed}`);
    const refusal = (): Error =>
      refuse(`This would change every row, so it ${needed} The option required: false allows it.`);
    return {
      list,
      scopes: this.scopesFor(call),
      refusal: required === false ? undefined : refusal,
    };
  }

  private listOf(request: ListRequest, resolution: Resolution): Promise<ListQuery> {
    return this.plans.list(parseList(request, resolution.limits), resolution);
  }

  /** The application chose what to join. Where a guard refuses, trimming drops the relation. */
  private scopesFor(call: RouteCall): Scopes {
    const { catalog } = this.setup;
    const unguarded = { ...call, skipGuards: true };
    return {
      has: (table) => catalog.isRegistered(table) && !!catalog.resourceOf(table).rules.scope,
      of: (table) =>
        withExceptions(async () => {
          const resolution = await this.resolutions.open(catalog.resourceOf(table), unguarded);
          return this.listOf({ filters: [] }, resolution);
        }),
    };
  }
}
