import { type Caller, type QueryContext, type Resource, Resolution } from '@lib/core';
import { Inject, Injectable } from '@nestjs/common';
import { Setup } from '../module/setup.js';
import type { RouteCall } from './call-context.js';
import { GuardRunner } from './guard-runner.js';

type UserId = QueryContext['userId'];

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

  async open(root: Resource, call: RouteCall): Promise<Resolution> {
    return new Resolution(await this.setup.environment(), this.callerOf(call), root);
  }

  private callerOf(call: RouteCall): Caller {
    const { request, now = new Date() } = call;
    const user = call.user ?? (request as { user?: unknown } | undefined)?.user ?? undefined;
    return {
      user,
      request,
      now,
      userId: call.userId ?? this.idOf(user, request) ?? undefined,
      authorize: (resource) =>
        call.skipGuards ? Promise.resolve() : this.guardRunner.authorize(resource, call),
      mayReach: async (resource) => !!call.skipGuards || this.guardRunner.mayReach(resource, call),
    };
  }

  private idOf(user: unknown, request: object | undefined): UserId | null {
    const { settings } = this.setup;
    return settings.userId && (user !== undefined || request)
      ? settings.userId(user, request)
      : usualId(user);
  }
}
