import type {
  Abilities,
  FieldDescription,
  FieldType,
  RelationDescription,
  ResourceDescription,
} from '@lib/core';
import { ApiError, type Api } from '../api.js';
import type { FieldRef } from './exploration.js';

export type Description = Omit<ResourceDescription, 'related'>;
export type Member = FieldDescription | RelationDescription;

/** One segment of a path, with the resource that it is looked up in. */
export interface Step {
  owner: Description;
  member?: Member;
}

export interface Value extends Abilities {
  type?: FieldType;
  members?: (string | number)[];
}

const ORDERED = ['=', '!=', '>', '>=', '<', '<=', 'between', 'in', 'not_in', 'is_null'];
const INSIDE_JSON = [...ORDERED, '*', '!', 'starts_with', 'ends_with', 'has'];

export const isRelation = (member?: Member): member is RelationDescription =>
  member !== undefined && 'many' in member;
export const membersOf = ({ fields, relations }: Description): Member[] => [
  ...fields,
  ...relations,
];

/** What one user may see of the resources, fetched as paths reach them. */
export class Catalog {
  private readonly descriptions = new Map<string, Description>();

  constructor(
    private readonly api: Api,
    readonly resources: string[],
  ) {}

  async load(resource: string): Promise<Description> {
    if (!this.descriptions.has(resource)) {
      const description = await this.api.describe(resource);
      for (const related of description.related) this.descriptions.set(related.name, related);
      this.descriptions.set(resource, description);
    }
    return this.get(resource);
  }

  /** Loads the resources that a path crosses. One that is closed to this user ends the path. */
  async loadAlong(resource: string, path: string): Promise<void> {
    let owner: Description | undefined = await this.load(resource);
    for (const name of path.split('.')) {
      const next: string | undefined = owner?.relations.find(
        (relation) => relation.name === name,
      )?.resource;
      if (!next) return;
      owner = await this.load(next).catch(ignoreRefusal);
    }
  }

  get(resource: string): Description {
    return this.descriptions.get(resource) ?? { name: resource, fields: [], relations: [] };
  }

  /** Follows a path as far as the descriptions go. After a relation at its end comes a step without a member. */
  walk(resource: string, path: string): Step[] {
    const [name, ...rest] = path.split('.');
    const owner = this.get(resource);
    const member = membersOf(owner).find((candidate) => candidate.name === name);
    const further =
      isRelation(member) && member.resource ? this.walk(member.resource, rest.join('.')) : [];
    return [{ owner, member }, ...further];
  }

  memberAt(resource: string, path: string): Member | undefined {
    return this.walk(resource, path).findLast((step) => step.member)?.member;
  }

  crossesMany(resource: string, path: string): boolean {
    return this.walk(resource, path).some(({ member }) => isRelation(member) && member.many);
  }

  valueOf(resource: string, { path, suffix }: FieldRef): Value {
    const member = this.memberAt(resource, path) ?? { uses: [], operators: [], measures: [] };
    if (suffix)
      return {
        uses: member.uses,
        type: suffix === 'date' ? 'date' : 'integer',
        operators: ORDERED,
        measures: [],
      };
    return 'type' in member && member.type === 'json'
      ? { ...member, operators: INSIDE_JSON }
      : member;
  }
}

export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof ApiError && [401, 403, 404].includes(error.status)) return undefined;
  throw error;
}
