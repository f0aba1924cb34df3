import { didYouMean, type QueryError, quote, unknownField } from '../errors.js';
import { longestMatch } from '../resources/names.js';
import { type Access, ALL_USES } from '../resources/access.js';
import type { Field } from '../resources/fields.js';
import type { Resource } from '../resources/resource.js';
import type { FieldUse } from '../wire/index.js';
import type { ResolveContext } from './context.js';

const PURPOSES: Record<FieldUse, string> = {
  filter: 'to filter or sort',
  group: 'to group',
  measure: 'in a measure',
  list: 'in a list',
};

/** A resource's fields as one context sees them. A hidden field is not there at all. */
export class FieldView {
  private constructor(
    readonly resource: Resource,
    private readonly context: ResolveContext,
    private readonly access: Access | undefined,
  ) {}

  static async of(resource: Resource, context: ResolveContext): Promise<FieldView> {
    const access = context.trusted ? undefined : await context.resolution.accessTo(resource);
    return new FieldView(resource, context, access);
  }

  get fields(): Field[] {
    return this.resource.fields.filter((field) => this.usesOf(field));
  }

  get measures(): string[] {
    return [...(this.access?.measures ?? this.resource.measures.keys())];
  }

  usesOf(field: Field): readonly FieldUse[] | undefined {
    return this.access ? this.access.fields.get(field) : ALL_USES;
  }

  find(name: string): Field | undefined {
    const field = this.resource.field(name, this.context.author === 'application');
    return field && this.usesOf(field) ? field : undefined;
  }

  match(segments: readonly string[], start: number): { found: Field; end: number } | undefined {
    return longestMatch(segments, start, (name) => this.find(name));
  }

  /** The to-one relation whose key `<relation>_id` or `<relation>Id` names. */
  matchKey(segments: readonly string[], start: number): { found: Field; end: number } | undefined {
    return longestMatch(segments, start, (name) => {
      const field = /.(_id|Id)$/.test(name) ? this.find(name.replace(/(_id|Id)$/, '')) : undefined;
      return field?.property.kind === 'relation' ? field : undefined;
    });
  }

  /** The visible field that is a column of the primary key, or holds it as a foreign key. */
  keyField(key = this.resource.table.key[0]): Field | undefined {
    return this.fields.find(({ property }) =>
      property.kind === 'column'
        ? property.column === key
        : property.kind === 'relation' &&
          property.links[0].owned &&
          property.links[0].on[0][0] === key,
    );
  }

  permit(field: Field, at: string): void {
    const { use } = this.context;
    if (!use || this.usesOf(field)?.includes(use)) return;
    const whole = `${this.resource.table.name}'s field '${field.name}'`;
    throw unknownField(`${whole} cannot be used ${PURPOSES[use]}.`, at);
  }

  unknown(name: string, at: string, alsoKnown: readonly string[] = []): QueryError {
    const reason = this.resource.whyLeftOut(name);
    if (reason) {
      const message = `${this.resource.table.name}'s column ${quote(name)} is left out: ${reason}.`;
      return unknownField(message, at);
    }
    const hint = didYouMean(name, [...this.fields.map((field) => field.name), ...alsoKnown]);
    return unknownField(`${this.resource.table.name} has no field ${quote(name)}.${hint}`, at);
  }
}
