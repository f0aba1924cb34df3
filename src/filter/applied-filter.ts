import {
  invalidRequest,
  isTrue,
  type ListRequest,
  parseList,
  type Resolution,
  type Resource,
} from '@lib/core';
import type { AppliedFilter, Scopes } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { QueryException, withExceptions } from '../http/query-exception.js';
import { Setup } from '../settings/setup.js';

/** Resolves the filters that go into the application's own statements. */
@Injectable()
export class AppliedFilters {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;

  /** Unless `required` says otherwise, only an update or a delete needs a condition. */
  async resolve(
    root: Resource,
    request: ListRequest,
    call: RouteCall,
    required: boolean | undefined,
  ): Promise<AppliedFilter & { resolution: Resolution }> {
    const resolution = await this.resolutions.open(root, call);
    const list = await this.listOf(request, resolution);
    const refuse = (message: string): Error =>
      new QueryException(invalidRequest(message, this.setup.filterParameter));
    const needed = `needs a filter with a condition, in '${this.setup.filterParameter}'.`;
    if (required && isTrue(list.filter)) throw refuse(`This request ${needed}`);
    const refusal = (): Error =>
      refuse(`This would change every row, so it ${needed} The option required: false allows it.`);
    const scopes = this.scopesFor(call);
    return { list, resolution, scopes, refusal: required === false ? undefined : refusal };
  }

  private listOf(request: ListRequest, resolution: Resolution) {
    return this.setup.forKinds.plans.list(parseList(request, resolution.limits), resolution);
  }

  /** The application chose what to join. Where a guard refuses, trimming drops the relation. */
  private scopesFor(call: RouteCall): Scopes {
    const { catalog } = this.setup;
    return {
      has: (table) => catalog.isRegistered(table) && !!catalog.resourceOf(table).rules.scope,
      of: (table) =>
        withExceptions(async () => {
          const unguarded = { ...call, skipGuards: true };
          const resolution = await this.resolutions.open(catalog.resourceOf(table), unguarded);
          return this.listOf({ filters: [] }, resolution);
        }),
    };
  }
}
