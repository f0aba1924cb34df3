import type { FieldDescription, RelatedDescription, RelationDescription } from '@lib/core';
import { RequestError } from '../../../client/src/request-error.js';
import type { Api } from '../api.js';

export type Member = FieldDescription | RelationDescription;

export const isRelation = (member?: Member): member is RelationDescription =>
  member !== undefined && 'many' in member;

export const membersOf = ({ fields, relations }: RelatedDescription): Member[] => [
  ...fields,
  ...relations,
];

const CLOSED = { fields: [], relations: [], row: [], rows: false, searchable: false };

/** What one user may see of the resources, fetched as paths reach them. */
export class Catalog {
  /** Whether the server knows who the user is. */
  signedIn = false;
  private readonly descriptions = new Map<string, RelatedDescription>();
  private readonly requests = new Map<string, Promise<void>>();

  constructor(
    readonly api: Api,
    /** The resources that have an endpoint. */
    readonly resources: string[],
  ) {}

  async load(resource: string): Promise<RelatedDescription> {
    if (!this.descriptions.has(resource)) {
      const request = this.requests.get(resource) ?? this.fetch(resource);
      this.requests.set(resource, request);
      await request.finally(() => this.requests.delete(resource));
    }
    return this.get(resource);
  }

  /** Loads the resources that a resource's relations lead to, unless they are closed. */
  async loadNeighbours(resource: string): Promise<void> {
    const names = this.get(resource).relations.flatMap((relation) => relation.resource ?? []);
    await Promise.all(names.map((name) => this.load(name).catch(ignoreRefusal)));
  }

  /** Loads the resources that a path crosses. One that is closed to this user ends the path. */
  async loadAlong(resource: string, path: string): Promise<void> {
    let owner: RelatedDescription | undefined = await this.load(resource);
    for (const name of path.split('.')) {
      const next: string | undefined = owner?.relations.find(
        (relation) => relation.name === name,
      )?.resource;
      if (!next) return;
      owner = await this.load(next).catch(ignoreRefusal);
    }
  }

  get(resource: string): RelatedDescription {
    return this.descriptions.get(resource) ?? { ...CLOSED, name: resource };
  }

  private async fetch(resource: string): Promise<void> {
    const description = await this.api.describe(resource);
    for (const related of description.related) this.descriptions.set(related.name, related);
    this.descriptions.set(resource, description);
    this.signedIn = description.signed_in;
  }
}

export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof RequestError && [401, 403, 404].includes(error.status)) return undefined;
  throw error;
}
