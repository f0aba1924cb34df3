import { describe, type ResourceDescription, type ResourceList } from '@lib/core';
import { Inject, Injectable } from '@nestjs/common';
import { GuardRunner } from '../access/guard-runner.js';
import type { RouteCall } from '../access/call-context.js';
import { Resolutions } from '../access/resolutions.js';
import { withExceptions } from '../http/query-exception.js';
import { Setup } from '../settings/setup.js';
import { describeRollups } from './describe-rollups.js';

/** Tells a user what there is to ask about, and nothing that is closed to them. */
@Injectable()
export class Descriptions {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(GuardRunner) private readonly guardRunner: GuardRunner,
    @Inject(Resolutions) private readonly resolutions: Resolutions,
  ) {}

  async list(call: RouteCall): Promise<ResourceList> {
    const resources: ResourceList['resources'] = [];
    for (const resource of this.setup.catalog.allEndpoints()) {
      if (!(await this.guardRunner.mayAsk(resource, call))) continue;
      resources.push({ name: resource.name, description: resource.rules.description });
    }
    return { resources };
  }

  describe(name: string, call: RouteCall): Promise<ResourceDescription> {
    return withExceptions(async () => {
      const resolution = await this.resolutions.open(this.setup.endpoint(name), call);
      const description = await describe(resolution, this.setup.forKinds);
      const rollups = describeRollups(this.setup.rollups, description);
      return rollups.length ? { ...description, rollups } : description;
    });
  }
}
