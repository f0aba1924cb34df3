import { type Caller, type QueryContext, type Resource, Resolution, Zone } from '@lib/core';
import { Inject, Injectable } from '@nestjs/common';
import { setupError } from '../settings/check-options.js';
import { Setup } from '../settings/setup.js';
import type { CallContext, RouteCall } from './call-context.js';
import { GuardRunner } from './guard-runner.js';

type UserId = QueryContext['userId'];
type Identity = Pick<QueryContext, 'user' | 'userId' | 'request' | 'now'>;

function usualId(user: unknown): UserId {
  const { id, sub } = (user ?? {}) as { id?: UserId; sub?: UserId };
  return id ?? sub;
}

@Injectable()
export class Resolutions {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(GuardRunner) private readonly guardRunner: GuardRunner,
  ) {}

  /** A call that brings a request is made for a client, and so meets the root's guards too. */
  async open(root: Resource, call: RouteCall): Promise<Resolution> {
    if (call.request && !call.skipGuards) await this.guardRunner.authorize(root, call);
    const common = await this.setup.environment();
    const caller: Caller = {
      ...this.identify(call),
      authorizeEndpoint: async (resource) => {
        if (!call.skipGuards) await this.guardRunner.authorizeEndpoint(resource, call);
      },
      authorize: (resource) =>
        call.skipGuards ? Promise.resolve() : this.guardRunner.authorize(resource, call),
      mayReach: async (resource) => !!call.skipGuards || this.guardRunner.mayReach(resource, call),
    };
    const timezone = this.zoneOf(caller);
    const environment = timezone === common.timezone ? common : { ...common, timezone };
    return new Resolution(environment, caller, root);
  }

  identify(call: CallContext): Identity {
    const { request, now = new Date() } = call;
    const user = call.user ?? (request as { user?: unknown } | undefined)?.user ?? undefined;
    return { user, request, now, userId: call.userId ?? this.idOf(user, request) ?? undefined };
  }

  /** What scopes are told about a call, for the options that are told the same. */
  queryContextOf(call: CallContext): QueryContext {
    const identity = this.identify(call);
    const { weekStart = 'monday' } = this.setup.settings;
    return { ...identity, weekStart, timezone: Zone.named(this.zoneOf(identity)).name };
  }

  /** A zone that does not exist is the application's mistake, and no 400 of the client's. */
  private zoneOf({ user, request }: Identity): string {
    const { timezone = 'UTC' } = this.setup.settings;
    if (typeof timezone === 'string') return timezone;
    const own = user === undefined ? undefined : timezone(user, request);
    try {
      return Zone.named(own || 'UTC').name;
    } catch (error) {
      throw setupError(`the function timezone gave a wrong zone. ${(error as Error).message}`);
    }
  }

  private idOf(user: unknown, request: object | undefined): UserId | null {
    const { settings } = this.setup;
    return settings.userId && (user !== undefined || request)
      ? settings.userId(user, request)
      : usualId(user);
  }
}
