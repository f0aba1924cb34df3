import type { Abilities, FieldUse, Label, RelatedDescription, Typed } from '@lib/core';
import { isRelation, membersOf, type Catalog, type Member } from './catalog.js';
import type { FieldRef, Measure } from './exploration.js';
import { operatorsTaking } from './operators.js';

/** What is known of the value that a path and its suffix name. */
export interface Value extends Abilities, Partial<Typed>, Pick<Label, 'format'> {
  /** It is the key of a related row. */
  isRelation?: boolean;
}

/** `meta` does not describe the parts of a date, or counts. */
const OF_A_PART = operatorsTaking('value', 'bound', 'range', 'list', 'flag');
const LIKELY_LABELS = [/^(full_?|display_?)?name$/i, /^(title|label|username|email)$/i, /name$/i];

/** The catalog as seen from the resource that is being explored, where all paths start. */
export class Schema {
  constructor(
    readonly catalog: Catalog,
    readonly resource: string,
  ) {}

  get description(): RelatedDescription {
    return this.catalog.get(this.resource);
  }

  /** The members along a path, as far as the descriptions go. The keys inside JSON are none. */
  walk(path: string): Member[] {
    const [name, ...rest] = path.split('.');
    const member = membersOf(this.description).find((candidate) => candidate.name === name);
    if (!member) return [];
    return isRelation(member) && member.resource
      ? [member, ...new Schema(this.catalog, member.resource).walk(rest.join('.'))]
      : [member];
  }

  memberAt(path: string): Member | undefined {
    return this.walk(path).at(-1);
  }

  /** The resource that a path leads on to, if it ends at a relation. */
  behind(path: string): Schema | undefined {
    const member = this.memberAt(path);
    return isRelation(member) && member.resource
      ? new Schema(this.catalog, member.resource)
      : undefined;
  }

  /** The path as far as its first to-many relation. A count of related rows is one value. */
  toManyPrefix({ path, suffix }: FieldRef): string | undefined {
    const members = this.walk(path).slice(0, suffix === 'count' ? -1 : undefined);
    const depth = members.findIndex((member) => isRelation(member) && member.many) + 1;
    return depth ? path.split('.').slice(0, depth).join('.') : undefined;
  }

  valueOf({ path, suffix }: FieldRef): Value {
    const member = this.memberAt(path);
    if (!member) return { uses: [], operators: [], measures: [] };
    // A currency's path starts at the resource that has the amount.
    const currency = member.currency && path.slice(0, -member.name.length) + member.currency;
    if (!suffix || suffix === 'pk') return { ...member, currency, isRelation: isRelation(member) };
    const type = suffix === 'date' ? 'date' : suffix.startsWith('trunc') ? member.type : 'integer';
    return { uses: member.uses, type, operators: OF_A_PART, measures: [] };
  }

  /** Where a measure's own paths start. */
  of({ resource }: Measure): Schema {
    return resource ? new Schema(this.catalog, resource) : this;
  }

  namedMeasure({ type, path }: Measure) {
    return path ? undefined : this.description.measures?.find(({ name }) => name === type);
  }

  /** The fields that name a row: those of the resource's lookup, or else one that looks it. */
  labelFields(use: FieldUse): string[] {
    const { fields, lookup = [] } = this.description;
    const usable = fields.filter(({ uses }) => uses.includes(use));
    if (lookup.length && lookup.every((name) => usable.some((field) => field.name === name))) {
      return lookup;
    }
    const texts = usable.filter(({ type }) => type === 'text').map(({ name }) => name);
    return LIKELY_LABELS.flatMap((like) => texts.filter((name) => like.test(name))).slice(0, 1);
  }

  /** The dates that can place a row in time. */
  get dateFields(): string[] {
    return this.description.fields
      .filter(({ type, uses }) => (type === 'instant' || type === 'date') && uses.includes('group'))
      .map(({ name }) => name);
  }
}
