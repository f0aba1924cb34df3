import { SetupError } from '../errors.js';
import type { Table } from '../model/schema.js';
import type { ResourceRules } from './options.js';
import { Resource, type ResourceSettings } from './resource.js';

const URL_NAME = /^[\p{L}\d_-]+$/u;

/**
 * The application's resources. Any other entity acts as a resource without rules and without an
 * endpoint.
 */
export class ResourceCatalog {
  private readonly resources = new Map<Table, Resource>();
  private readonly endpoints = new Map<string, Resource>();
  private readonly registered = new Set<Table>();

  constructor(
    definitions: readonly { table: Table; rules: ResourceRules }[],
    private readonly settings: ResourceSettings,
  ) {
    for (const { table } of definitions) this.registered.add(table);
    for (const { table, rules } of definitions) this.register(table, rules);
  }

  isRegistered(table: Table): boolean {
    return this.registered.has(table);
  }

  resourceOf(table: Table): Resource {
    return this.resources.get(table) ?? this.create(table, { endpoint: false });
  }

  endpoint(name: string): Resource | undefined {
    return this.endpoints.get(name);
  }

  allEndpoints(): Resource[] {
    return [...this.endpoints.values()];
  }

  allRegistered(): Resource[] {
    return [...this.registered].map((table) => this.resourceOf(table));
  }

  private register(table: Table, rules: ResourceRules): void {
    const earlier = this.resources.get(table);
    if (earlier)
      throw new SetupError(
        earlier.name,
        `${table.name} is registered twice. A relation can lead to only one.`,
      );
    const resource = this.create(table, rules);
    if (rules.endpoint === false) return;
    if (!URL_NAME.test(resource.name))
      throw new SetupError(resource.name, 'a name holds only letters, digits, - and _.');
    if (this.endpoints.has(resource.name))
      throw new SetupError(resource.name, 'two resources have this name.');
    this.endpoints.set(resource.name, resource);
  }

  private create(table: Table, rules: ResourceRules): Resource {
    const leadsOn = (target: Table): boolean => target === table || this.isRegistered(target);
    const resource = new Resource(table, rules, this.settings, leadsOn);
    this.resources.set(table, resource);
    return resource;
  }
}
