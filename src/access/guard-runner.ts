import { once, QueryError, type Resource } from '@lib/core';
import {
  type CanActivate,
  type ExecutionContext,
  HttpException,
  Inject,
  Injectable,
} from '@nestjs/common';
import type { OnModuleInit } from '@nestjs/common';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { Provided, ResourceOptions } from '../module/define-resource.js';
import type { Injector } from '../module/injector.js';
import { Setup } from '../module/setup.js';
import { type Guard, prepareGuard } from './guard.js';
import type { RouteCall } from './call-context.js';

/**
 * What a resource's guards see as the controller and the handler. With the real ones, a mark such as `@Public()` on
 * one list route would open every resource that its relations lead to.
 */
class GuardedResource {
  static reach(this: void): void {}
}

/** Runs the guards that the options name. */
@Injectable()
export class GuardRunner implements OnModuleInit {
  private prepared?: Promise<Map<Provided<CanActivate>, Guard>>;
  private readonly verdicts = new WeakMap<object, Map<Guard, Promise<boolean>>>();

  constructor(@Inject(Setup) private readonly setup: Setup) {}

  async onModuleInit(): Promise<void> {
    await (this.prepared ??= this.prepare());
  }

  /** Whether the module's guards let the request in. */
  async admits(context: ExecutionContext): Promise<boolean> {
    for (const provided of this.setup.settings.guards ?? []) {
      if (!(await (await this.guardOf(provided))(context))) return false;
    }
    return true;
  }

  /** Throws unless the resource's guards let the call in. Each is asked once for a request. */
  async authorize(resource: Resource, { request, response }: RouteCall): Promise<void> {
    const { guards } = resource.rules as ResourceOptions;
    if (!guards?.length) return;
    if (!request)
      throw new QueryError(
        'forbidden',
        'This leads to a resource whose guards need the HTTP request.',
      );
    const args = [request, response ?? (request as { res?: object }).res];
    const context = new ExecutionContextHost(args, GuardedResource, GuardedResource.reach);
    const verdicts = this.verdicts.get(request) ?? new Map<Guard, Promise<boolean>>();
    this.verdicts.set(request, verdicts);
    for (const provided of guards) {
      const guard = await this.guardOf(provided);
      if (!(await once(verdicts, guard, () => guard(context))))
        throw new QueryError('forbidden', 'This needs a resource that you may not use.');
    }
  }

  async mayReach(resource: Resource, call: RouteCall): Promise<boolean> {
    try {
      await this.authorize(resource, call);
      return true;
    } catch (error) {
      if (
        error instanceof QueryError ||
        (error instanceof HttpException && error.getStatus() < 500)
      )
        return false;
      throw error;
    }
  }

  private async guardOf(provided: Provided<CanActivate>): Promise<Guard> {
    return (await (this.prepared ??= this.prepare())).get(provided) as Guard;
  }

  private async prepare(): Promise<Map<Provided<CanActivate>, Guard>> {
    const { settings, features, resources } = this.setup;
    const prepared = new Map<Provided<CanActivate>, Guard>();
    const add = async (
      { guards = [] }: ResourceOptions,
      injector: Injector,
      place: string,
    ): Promise<void> => {
      for (const provided of guards) {
        if (!prepared.has(provided))
          prepared.set(provided, await prepareGuard(provided, injector, place));
      }
    };
    await add({ guards: settings.guards }, features[0].injector, 'the module');
    for (const { options, injector, metadata } of resources)
      await add(options, injector, `the resource '${options.name ?? metadata.name}'`);
    return prepared;
  }
}
