import { once } from '@lib/core';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, type Observable } from 'rxjs';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Entity } from '../settings/define-resource.js';
import { Setup } from '../settings/setup.js';
import { rootEntityOf } from '../access/route.guards.js';
import { Calls } from '../pipeline/calls.js';
import { Deadlines } from '../running/deadlines.js';
import { AppliedFilters } from './applied-filter.js';
import { setFilterOf } from './filter-of-request.js';
import { readListRequest } from './list-request.js';
import type { FilterableOptions } from '../settings/filterable-options.js';
import { ResolvedFilter } from './request-filter.js';
import { Trimmer } from './trim.js';
import { trimmedReply } from './trimmed-reply.js';

/** On a handler: its `FilterableOptions`. */
export const FILTERABLE = Symbol.for('nestjs-complex-filter:filterable');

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
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Calls) private readonly calls!: Calls;
  private readonly reported = new Map<object, Set<string>>();

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, response] = context.getArgs<[HttpRequest, HttpResponse]>();
    const handler = context.getHandler();
    const options = Reflect.getMetadata(FILTERABLE, handler) as FilterableOptions | undefined;
    if (!options) return next.handle();

    const { setup } = this;
    const { database, executor } = setup;
    const entity = database.dataSource.getMetadata(rootEntityOf(handler) as Entity);
    const root = setup.resourceOf(entity.target);
    const deadline = this.deadlines.of(response);
    const resolving = readListRequest(request, setup.filterParameter).then((asked) =>
      this.filters.resolve(root, asked, { request, response }, options.required),
    );
    const filter = await deadline.race(resolving).catch((error: unknown) => {
      throw toResponseException(error, response);
    });
    const { list, resolution } = filter;

    // The handler sends the statement, in which a cast of the filter's can still fail on the data.
    const fail = (error: unknown): never => {
      throw toResponseException(database.filtering.attributeError(error, filter), response);
    };
    // Any other method may write, which a replica cannot.
    const primary = ['GET', 'HEAD'].includes(request.method) ? undefined : true;
    const given = new ResolvedFilter({
      filter,
      filtering: database.filtering,
      trim: (rows) => new Trimmer(setup, resolution, { onlyFields: true }).trim(rows, entity),
      run: (work) =>
        this.calls
          .run({ operation: 'list' }, root, { request, response, deadline, primary }, (call) =>
            work({ database, executor, list, call }).catch(fail),
          )
          .catch(fail),
    });
    setFilterOf(request, given);
    if (options.trim === false) return next.handle().pipe(catchError(fail));

    const dropped = (property: string): void => this.reportDropped(context, property);
    const trimmer = new Trimmer(setup, resolution, { dropped });
    return trimmedReply(next, response, (value) => trimmer.trim(value), fail);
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
}
