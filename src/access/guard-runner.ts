import { once, QueryError, quote, type Resource } from '@lib/core';
import {
  type CanActivate,
  type ExecutionContext,
  HttpException,
  Inject,
  Injectable,
  UnauthorizedException,
} from '@nestjs/common';
import type { OnModuleInit, Type } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { Provided, ResourceOptions } from '../settings/define-resource.js';
import type { Injector } from '../settings/injector.js';
import { WIRING, type Wiring } from '../settings/options.js';
import { Setup } from '../settings/setup.js';
import { type Guard, guardForEachRequest, guardFrom, prepareGuard } from './guard.js';
import type { RouteCall } from './call-context.js';

/**
 * What a resource's guards see as the controller and the handler. With the real ones, a mark such
 * as `@Public()` on one list route would open every resource that its relations lead to.
 */
class GuardedResource {
  static reach(this: void): void {}
}

/** Runs the guards that the options name. */
@Injectable()
export class GuardRunner implements OnModuleInit {
  private prepared?: Promise<Map<Provided<CanActivate>, Guard>>;
  private global?: Guard[];
  private readonly verdicts = new WeakMap<object, Map<Guard, Promise<boolean>>>();

  /** The requests that have passed the guards of the module's own routes. */
  private readonly admitted = new WeakSet<object>();

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(ApplicationConfig) private readonly application: ApplicationConfig,
    @Inject(WIRING) private readonly wiring: Wiring,
  ) {}

  async onModuleInit(): Promise<void> {
    await (this.prepared ??= this.prepare());
  }

  /** Whether the module's guards let the request in. */
  async admits(context: ExecutionContext): Promise<boolean> {
    for (const provided of this.setup.settings.guards ?? []) {
      if (!(await (await this.guardOf(provided))(context))) return false;
    }
    this.admitted.add(context.switchToHttp().getRequest());
    return true;
  }

  /** Throws unless the resource's guards let the call in. Each is asked once for a request. */
  async askGuards(resource: Resource, call: RouteCall): Promise<void> {
    const { guards = [] } = resource.rules as ResourceOptions;
    if (!guards.length) return;
    await this.pass(await Promise.all(guards.map((guard) => this.guardOf(guard))), call);
  }

  /** The same, and on the module's own routes a resource that nothing guards needs a user. */
  async authorize(resource: Resource, call: RouteCall): Promise<void> {
    await this.askGuards(resource, call);
    if (call.request && this.admitted.has(call.request)) this.requireUser([resource], call);
  }

  /**
   * Throws for a visitor if no option `guards` speaks of any of these resources. The application's
   * guards are often on its own controllers, where they do nothing for ours.
   */
  requireUser(resources: readonly Resource[], { user, userId, request }: RouteCall): void {
    const { settings, catalog } = this.setup;
    const isSpokenFor = ({ rules, table }: Resource): boolean =>
      !!(rules as ResourceOptions).guards || !catalog.isRegistered(table);
    if (settings.guards || resources.some(isSpokenFor)) return;
    if (user || userId !== undefined || (request as { user?: unknown } | undefined)?.user) return;
    throw new UnauthorizedException(
      'This needs a signed-in user. The option guards, of the module or of a resource, names the ' +
        'guards that sign users in, and guards: [] lets everyone in.',
    );
  }

  /**
   * Throws unless the call would get through to the resource's own endpoint. A nested query can
   * come by any route, such as a public list, so it meets the guards that stand before the module's
   * routes too: the application's global ones, and the module's.
   */
  async authorizeEndpoint(resource: Resource, call: RouteCall): Promise<void> {
    if (!call.request || !this.admitted.has(call.request)) {
      if (this.wiring.prefix === false) {
        const message = `There is no resource ${quote(resource.name)}.`;
        throw new QueryError('unknown_resource', message, 'resource');
      }
      const ofModule = (this.setup.settings.guards ?? []).map((guard) => this.guardOf(guard));
      // A call from code has not passed by the global guards, whichever resource it is for.
      const global = call.request ? this.globalGuards() : [];
      await this.pass([...global, ...(await Promise.all(ofModule))], call);
    }
    await this.askGuards(resource, call);
    this.requireUser([resource], call);
  }

  private globalGuards(): Guard[] {
    const { injector } = this.setup.features[0];
    return (this.global ??= [
      ...this.application.getGlobalGuards().map(guardFrom),
      ...this.application
        .getGlobalRequestGuards()
        .map(({ token }) => guardForEachRequest(injector.perRequest(token as Type<CanActivate>))),
    ]);
  }

  private async pass(guards: readonly Guard[], { request, response }: RouteCall): Promise<void> {
    if (!guards.length) return;
    if (!request) {
      const message = 'This leads to a resource whose guards need the HTTP request.';
      throw new QueryError('forbidden', message);
    }
    const args = [request, response ?? (request as { res?: object }).res];
    const context = new ExecutionContextHost(args, GuardedResource, GuardedResource.reach);
    const verdicts = this.verdicts.get(request) ?? new Map<Guard, Promise<boolean>>();
    this.verdicts.set(request, verdicts);
    for (const guard of guards) {
      if (!(await once(verdicts, guard, () => guard(context))))
        throw new QueryError('forbidden', 'This needs a resource that you may not use.');
    }
  }

  /** Whether `authorize` lets the call in. */
  mayReach(resource: Resource, call: RouteCall): Promise<boolean> {
    return isGranted(this.authorize(resource, call));
  }

  /** Whether `authorizeEndpoint` does. */
  async mayAsk(resource: Resource, call: RouteCall): Promise<boolean> {
    return !!call.skipGuards || isGranted(this.authorizeEndpoint(resource, call));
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

/** A guard that fails, rather than refuses, still fails the call. */
async function isGranted(authorizing: Promise<void>): Promise<boolean> {
  try {
    await authorizing;
    return true;
  } catch (error) {
    if (error instanceof QueryError || (error instanceof HttpException && error.getStatus() < 500))
      return false;
    throw error;
  }
}
