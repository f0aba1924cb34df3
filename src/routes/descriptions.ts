import { describe, type ResourceDescription, type ResourceList } from '@lib/core';
import { Inject, Injectable } from '@nestjs/common';
import { Gatekeeper } from '../access/gatekeeper.js';
import { type Call, Sessions } from '../access/sessions.js';
import { withExceptions } from '../http/query-exception.js';
import { Setup } from '../module/setup.js';

/** Tells a user what there is to ask about, and nothing that is closed to them. */
@Injectable()
export class Descriptions {
  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Gatekeeper) private readonly gatekeeper: Gatekeeper,
    @Inject(Sessions) private readonly sessions: Sessions,
  ) {}

  async list(call: Call): Promise<ResourceList> {
    const resources: ResourceList['resources'] = [];
    for (const resource of this.setup.catalog.allEndpoints()) {
      if (await this.gatekeeper.mayReach(resource, call)) resources.push({ name: resource.name });
    }
    return { resources };
  }

  describe(name: string, call: Call): Promise<ResourceDescription> {
    return withExceptions(async () => {
      const session = await this.sessions.open(this.setup.endpoint(name), call);
      return describe(session, (resource) => this.gatekeeper.mayReach(resource, call));
    });
  }
}
