import { type ErrorCode, type ListQuery, parseList, Plans, QueryError } from '@lib/core';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { catchError, type Observable, throwError } from 'rxjs';
import { GuardRunner } from '../access/guard-runner.js';
import { Resolutions } from '../access/resolutions.js';
import type { HttpRequest } from '../http/messages.js';
import { QueryException, withExceptions } from '../http/query-exception.js';
import type { Entity } from '../module/define-resource.js';
import { Setup } from '../module/setup.js';
import { rootEntityOf } from '../routes/route.guards.js';
import { readListRequest } from './list-request.js';
import { type RequestFilter, ResolvedFilter } from './request-filter.js';

export const FILTERABLE = Symbol.for('nestjs-complex-filter:filterable');
const FAULTS_OF_FILTERS: readonly ErrorCode[] = ['invalid_value', 'limit_exceeded'];

/** Each request's filter, from the interceptor to `@Filter()`. */
export const requestFilters = new WeakMap<object, RequestFilter>();

/** Reads and checks the request's filter before the handler runs. `@Filterable` binds it. */
@Injectable()
export class FilterInterceptor implements NestInterceptor {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(GuardRunner) private readonly guardRunner!: GuardRunner;
  @Inject(Resolutions) private readonly resolutions!: Resolutions;
  private readonly plans = new Plans();

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, response] = context.getArgs<[HttpRequest, object]>();
    const handler = context.getHandler();
    if (!Reflect.hasMetadata(FILTERABLE, handler) || requestFilters.has(request))
      return next.handle();
    const list = await withExceptions(() =>
      this.resolve(rootEntityOf(handler) as Entity, request, response),
    );
    requestFilters.set(request, new ResolvedFilter(list, this.setup.database));
    return next.handle().pipe(catchError((error) => throwError(() => this.coded(error))));
  }

  private async resolve(
    entity: Entity,
    request: HttpRequest,
    response: object,
  ): Promise<ListQuery> {
    const root = this.setup.resourceOf(entity);
    // Not as a guard, which could come before the handler's own and find nobody signed in.
    await this.guardRunner.authorize(root, { request, response });
    const resolution = await this.resolutions.open(root, { request, response });
    const asked = readListRequest(request, this.setup.filterParameter);
    return this.plans.list(parseList(asked, resolution.limits), resolution);
  }

  /** The handler runs the statement, in which a filter can still fail on the data, as a cast does. */
  private coded(error: unknown): unknown {
    const known = this.setup.database.translate(error);
    return known instanceof QueryError && FAULTS_OF_FILTERS.includes(known.code)
      ? new QueryException(known)
      : error;
  }
}
