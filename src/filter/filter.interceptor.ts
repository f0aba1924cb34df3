import { once, type Resolution, type Resource } from '@lib/core';
import type { AppliedFilter } from '@lib/typeorm';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Entity } from '../module/define-resource.js';
import { Setup } from '../module/setup.js';
import { rootEntityOf } from '../routes/route.guards.js';
import { Calls } from '../running/calls.js';
import { Deadlines } from '../running/deadlines.js';
import { AppliedFilters } from './applied-filter.js';
import { filterOf, setFilterOf } from './filter-of-request.js';
import { readListRequest } from './list-request.js';
import type { FilterableOptions } from './options.js';
import { type Frame, ResolvedFilter } from './request-filter.js';
import { Trimmer } from './trim.js';
import { trimmedReply } from './trimmed-reply.js';

/** On a handler: its `FilterableOptions`. */
export const FILTERABLE = Symbol.for('nestjs-complex-filter:filterable');

interface ListCall extends RouteCall {
  readonly request: HttpRequest;
  readonly response: HttpResponse;
}

/**
 * Reads and checks the request's filter before the handler runs, and trims the entities that it
 * answers with. `@Filterable` binds it.
 *
 * @example
 * Test.createTestingModule({ controllers }).overrideInterceptor(FilterInterceptor)
 */
@Injectable()
export class FilterInterceptor implements NestInterceptor {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(AppliedFilters) private readonly filters!: AppliedFilters;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Calls) private readonly calls!: Calls;
  private readonly reported = new Map<object, Set<string>>();

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, response] = context.getArgs<[HttpRequest, HttpResponse]>();
    const handler = context.getHandler();
    const options = Reflect.getMetadata(FILTERABLE, handler) as FilterableOptions | undefined;
    if (!options || filterOf(request)) return next.handle();

    const { setup } = this;
    const { database } = setup;
    const entity = database.dataSource.getMetadata(rootEntityOf(handler) as Entity);
    const root = setup.resourceOf(entity.target);
    const call = { request, response };
    // The handler sends the statement, in which a cast of the filter's can still fail on the data.
    const fail = (error: unknown): never => {
      throw toResponseException(database.filtering.blame(error), response);
    };
    const [filter, resolution] = await this.deadlines
      .of(response)
      .race(this.resolve(root, call, options))
      .catch(fail);
    const toPlain = (entities: unknown): unknown =>
      new Trimmer(setup, resolution, { onlyFields: true }).trim(entities, entity);
    setFilterOf(
      request,
      new ResolvedFilter(filter, database, this.frame(root, call, fail), toPlain),
    );
    if (options.trim === false) return next.handle().pipe(catchError(fail));

    const dropped = (property: string): void => this.reportDropped(context, property);
    const trimmer = new Trimmer(setup, resolution, { dropped });
    return trimmedReply(next, response, (value) => trimmer.trim(value)).pipe(catchError(fail));
  }

  private async resolve(
    root: Resource,
    call: ListCall,
    { required }: FilterableOptions,
  ): Promise<[AppliedFilter, Resolution]> {
    const resolution = await this.resolutions.open(root, call);
    const asked = await readListRequest(call.request, this.setup.filterParameter);
    return [await this.filters.resolve(asked, resolution, call, required), resolution];
  }

  /** Once for each route and property, since nothing else would tell the developer. */
  private reportDropped(context: ExecutionContext, property: string): void {
    const reported = once(this.reported, context.getHandler(), () => new Set<string>());
    if (reported.has(property)) return;
    reported.add(property);
    this.setup.log.warn(
      `${context.getClass().name}.${context.getHandler().name} answers without ${property} where ` +
        'the user may not list it. The option trim: false of @Filterable keeps hidden fields.',
    );
  }

  private frame(root: Resource, call: ListCall, fail: (error: unknown) => never): Frame {
    return (work) => {
      const deadline = this.deadlines.of(call.response);
      // Any other method may write, which a replica cannot.
      const primary = ['GET', 'HEAD'].includes(call.request.method) ? undefined : true;
      const context = { ...call, deadline, primary };
      return this.calls
        .run('list', root, context, (options) => work(options).catch(fail))
        .catch(fail);
    };
  }
}
