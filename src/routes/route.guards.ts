import type { Resource } from '@lib/core';
import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import type { HttpRequest, HttpResponse } from '../http/messages.js';
import { toResponseException } from '../http/query-exception.js';
import type { Entity } from '../module/define-resource.js';
import { Setup } from '../module/setup.js';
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
    if (root) await this.guardRunner.authorize(root, { request, response });
    return true;
  }

  protected rootOf(handler: object, _request: HttpRequest): Resource | undefined {
    return this.setup.resourceOf(rootEntityOf(handler) as Entity);
  }
}

/**
 * For the module's controller: the module's guards, then those of the resource that the URL names.
 */
@Injectable()
export class ModuleGuard extends ResourceGuard {
  protected override async admits(context: ExecutionContext): Promise<boolean> {
    return (await this.guardRunner.admits(context)) && super.admits(context);
  }

  protected override rootOf(handler: object, request: HttpRequest): Resource | undefined {
    const name =
      (Reflect.getMetadata(RESOURCE_NAME, handler) as string | undefined) ??
      request.params.resource;
    return name === undefined ? undefined : this.setup.endpoint(name);
  }
}
