import { isTrue, type ListQuery, parseList, Plans, QueryError, type Resource } from '@lib/core';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, type Observable, throwError } from 'rxjs';
import type { RouteCall } from '../access/call-context.js';
import { GuardRunner } from '../access/guard-runner.js';
import { Resolutions } from '../access/resolutions.js';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Entity } from '../module/define-resource.js';
import { Setup } from '../module/setup.js';
import { rootEntityOf } from '../routes/route.guards.js';
import { Calls } from '../running/calls.js';
import { Deadlines } from '../running/deadlines.js';
import { filterOf, setFilterOf } from './filter-of-request.js';
import { readListRequest } from './list-request.js';
import { type Frame, ResolvedFilter } from './request-filter.js';

/** On a handler: its `FilterableOptions`. */
export const FILTERABLE = Symbol.for('nestjs-complex-filter:filterable');

/**
 * The options of `@Filterable`.
 *
 * @example
 * Filterable(Ticket, { required: true })
 */
export interface FilterableOptions {
  /** Refuses a request without a condition. For routes that change rows. */
  required?: boolean;
}

interface ListCall extends RouteCall {
  readonly request: HttpRequest;
  readonly response: HttpResponse;
}

/**
 * Reads and checks the request's filter before the handler runs. `@Filterable` binds it.
 *
 * @example
 * Test.createTestingModule({ controllers }).overrideInterceptor(FilterInterceptor)
 */
@Injectable()
export class FilterInterceptor implements NestInterceptor {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(GuardRunner) private readonly guardRunner!: GuardRunner;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;
  @Inject(Calls) private readonly calls!: Calls;
  private readonly plans = new Plans();

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, response] = context.getArgs<[HttpRequest, HttpResponse]>();
    const handler = context.getHandler();
    const options = Reflect.getMetadata(FILTERABLE, handler) as FilterableOptions | undefined;
    if (!options || filterOf(request)) return next.handle();

    const { database } = this.setup;
    const root = this.setup.resourceOf(rootEntityOf(handler) as Entity);
    const call = { request, response };
    // The handler sends the statement, in which a cast of the filter's can still fail on the data.
    const coded = (error: unknown): unknown =>
      toResponseException(database.filtering.blame(error), response);
    try {
      const list = await this.deadlines.of(response).race(this.resolve(root, call, options));
      const open = () => this.resolutions.open(root, call);
      setFilterOf(request, new ResolvedFilter(list, database, this.frame(root, call, coded), open));
    } catch (error) {
      throw toResponseException(error, response);
    }
    return next.handle().pipe(catchError((error) => throwError(() => coded(error))));
  }

  private async resolve(
    root: Resource,
    call: ListCall,
    { required }: FilterableOptions,
  ): Promise<ListQuery> {
    const { filterParameter } = this.setup;
    // `ListGuard` has asked them already, unless the application has replaced it.
    await this.guardRunner.authorize(root, call);
    const resolution = await this.resolutions.open(root, call);
    const asked = await readListRequest(call.request, filterParameter);
    const list = await this.plans.list(parseList(asked, resolution.limits), resolution);
    if (required && isTrue(list.filter)) {
      const message = `This route needs a filter with a condition, in '${filterParameter}'.`;
      throw new QueryError('invalid_request', message, filterParameter);
    }
    return list;
  }

  private frame(root: Resource, call: ListCall, coded: (error: unknown) => unknown): Frame {
    return (work) => {
      const deadline = this.deadlines.of(call.response);
      // Any other method may write, which a replica cannot.
      const primary = ['GET', 'HEAD'].includes(call.request.method) ? undefined : true;
      const fail = (error: unknown): never => {
        throw coded(error);
      };
      const context = { ...call, deadline, primary };
      return this.calls
        .run('list', root, context, (options) => work(options).catch(fail))
        .catch(fail);
    };
  }
}
