import type { Resource } from '@lib/core';
import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { GuardRunner } from './guard-runner.js';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { toResponseException, withExceptions } from '../http/query-exception.js';
import type { Entity } from '../settings/define-resource.js';
import { Setup } from '../settings/setup.js';
import { Deadlines } from '../running/deadlines.js';

/** On a handler: the name of the one resource that it serves. */
export const RESOURCE_NAME = Symbol.for('nestjs-complex-filter:resource-name');
/** On a handler of the application's controller: the entity that it serves. */
export const ROOT_ENTITY = Symbol.for('nestjs-complex-filter:root-entity');

export const rootEntityOf = (handler: object): Entity | undefined =>
  Reflect.getMetadata(ROOT_ENTITY, handler) as Entity | undefined;

/**
 * Runs the guards of a route's resource as a guard, so that no interceptor, such as a cache,
 * answers before them.
 */
@Injectable()
export class ResourceGuard implements CanActivate {
  @Inject(Setup) protected readonly setup!: Setup;
  @Inject(GuardRunner) protected readonly guardRunner!: GuardRunner;
  @Inject(Deadlines) private readonly deadlines!: Deadlines;

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = context.getArgByIndex<HttpResponse>(1);
    try {
      return await this.deadlines.of(response).race(this.admits(context));
    } catch (error) {
      throw toResponseException(error, response);
    }
  }

  protected async admits(context: ExecutionContext): Promise<boolean> {
    const [request, response] = context.getArgs<[HttpRequest, object]>();
    const root = this.rootOf(context.getHandler(), request);
    if (root) await this.guardRunner.askGuards(root, { request, response });
    return true;
  }

  protected rootOf(handler: object, _request: HttpRequest): Resource | undefined {
    return this.setup.resourceOf(rootEntityOf(handler) as Entity);
  }
}

/** For the module's controller: the module's guards, then those of the resource in the URL. */
@Injectable()
export class ModuleGuard extends ResourceGuard {
  protected override async admits(context: ExecutionContext): Promise<boolean> {
    return (await this.guardRunner.admits(context)) && super.admits(context);
  }

  protected override rootOf(handler: object, request: HttpRequest): Resource | undefined {
    return this.setup.catalog.endpoint(resourceNameOf(handler, request));
  }
}

/** The last guard of the module's controller, when all others have had their turn to sign in. */
@Injectable()
export class UserGuard implements CanActivate {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(GuardRunner) private readonly guardRunner!: GuardRunner;

  canActivate(context: ExecutionContext): Promise<boolean> {
    const { catalog } = this.setup;
    const request = context.getArgByIndex<HttpRequest>(0);
    const name = resourceNameOf(context.getHandler(), request);
    const named = catalog.endpoint(name);
    this.guardRunner.requireUser(named ? [named] : catalog.allEndpoints(), { request });
    // Only now, so that a visitor does not learn which names exist.
    return withExceptions(() => Promise.resolve(!name || !!this.setup.endpoint(name)));
  }
}

/** Empty on the routes that are about all resources. */
const resourceNameOf = (handler: object, { params }: HttpRequest): string =>
  (Reflect.getMetadata(RESOURCE_NAME, handler) as string | undefined) ?? params.resource ?? '';
