import {
  type CanActivate,
  type ExecutionContext,
  Inject,
  Injectable,
  Optional,
} from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import type { HttpResponse } from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Entity } from '../settings/define-resource.js';
import { Setup } from '../settings/setup.js';
import { rootEntityOf } from '../access/route.guards.js';
import { Deadlines } from '../running/deadlines.js';

/**
 * Runs the guards of a list route's resource as a guard, so that no interceptor, such as a cache,
 * answers before them. Its dependencies are absent only in a unit test that replaces the filter.
 */
@Injectable()
export class ListGuard implements CanActivate {
  @Optional() @Inject(Setup) private readonly setup?: Setup;
  @Optional() @Inject(GuardRunner) private readonly guardRunner?: GuardRunner;
  @Optional() @Inject(Deadlines) private readonly deadlines?: Deadlines;

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { setup, guardRunner, deadlines } = this;
    if (!setup || !guardRunner || !deadlines) return true;
    const [request, response] = context.getArgs<[object, HttpResponse]>();
    const root = setup.resourceOf(rootEntityOf(context.getHandler()) as Entity);
    try {
      await deadlines.of(response).race(guardRunner.authorize(root, { request, response }));
      return true;
    } catch (error) {
      throw toResponseException(error, response);
    }
  }
}
