import { didYouMean, QueryError } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { QueryContext } from '../extend/providers.js';
import type { Limits } from '../limits.js';
import { newLink } from '../model/links.js';
import type { Link, Property, RelationProperty, Table } from '../model/schema.js';
import { parseLookup, parseOwnExpression } from '../parse/definitions.js';
import type { ExpressionNode } from '../parse/syntax.js';
import type { AggregationSpec, FieldUse, Label } from '../wire/index.js';
import { readLabel } from './labels.js';
import { canonical, kebabCase, publicName } from './names.js';
import type { Naming, PerUser, ResourceRules } from './options.js';

export const ALL_USES: readonly FieldUse[] = ['filter', 'group', 'measure', 'list'];

export interface ComputedProperty {
  readonly kind: 'computed';
  readonly definition: ExpressionNode | SqlFragment;
}

export interface Field {
  /** What clients call it. */
  readonly name: string;
  readonly property: Property | ComputedProperty;
}

/** The fields that one user may name, and what for. */
export type Access = ReadonlyMap<Field, readonly FieldUse[]>;

/** A mistake of the application's, which no client can mend. */
export class SetupError extends Error {
  override readonly name = 'SetupError';

  constructor(resource: string, problem: string) {
    super(`Resource '${resource}': ${problem}`);
  }
}

/** The module's settings that every resource is made with. */
export interface ResourceSettings {
  readonly naming?: Naming;
  readonly limits: Limits;
}

const isFixed = <T>(setting: PerUser<T> | undefined): setting is T | undefined =>
  typeof setting !== 'function';

/** An entity as clients see it. */
export class Resource {
  private static made = 0;
  readonly id = Resource.made++;
  readonly name: string;
  readonly lookup?: ExpressionNode;
  /** Its named measures, as they were defined. */
  readonly measures: ReadonlyMap<string, AggregationSpec>;
  /** Set if every user may name the same fields. */
  readonly fixedAccess?: Access;
  /** For each relation in `keepForeignKeys`: a second link, which also leads to deleted rows. */
  readonly keptKeys = new Map<RelationProperty, Link>();
  private readonly byPublicName = new Map<string, Field>();
  private readonly byPropertyPath = new Map<string, Field>();
  private readonly labels = new Map<Field | string, Label>();

  constructor(
    readonly table: Table,
    readonly rules: ResourceRules,
    { naming, limits }: ResourceSettings,
    private readonly leadsOn: (target: Table) => boolean,
  ) {
    this.name = rules.name ?? kebabCase(table.name);
    for (const [path, property] of table.properties) {
      const isReplaced =
        property.kind === 'relation' && property.implicit && rules.computed?.[path];
      if (!isReplaced) this.add(path, { name: publicName(path, naming), property });
    }
    for (const name of rules.keepForeignKeys ?? []) this.keepForeignKey(name);
    for (const [name, given] of Object.entries(rules.computed ?? {})) {
      const definition = this.parsed(`the computed field '${name}'`, () =>
        given instanceof SqlFragment
          ? given
          : parseOwnExpression(given, `computed.${name}`, limits),
      );
      this.add(name, { name, property: { kind: 'computed', definition } });
    }
    if (rules.lookup !== undefined) {
      this.lookup = this.parsed('lookup', () => parseLookup(rules.lookup, limits));
    }
    this.measures = new Map(Object.entries(rules.measures ?? {}));
    for (const [name, label] of Object.entries(rules.labels ?? {})) this.addLabel(name, label);
    const { fields, exclude, uses } = rules;
    const access = this.grant(
      isFixed(fields) ? fields : undefined,
      isFixed(exclude) ? exclude : undefined,
      isFixed(uses) ? uses : undefined,
    );
    if (isFixed(fields) && isFixed(exclude) && isFixed(uses)) this.fixedAccess = access;
  }

  /** Whether some user or some use is denied a field that another is granted. */
  get isRestricted(): boolean {
    return !this.fixedAccess || this.rules.uses !== undefined;
  }

  get fields(): Field[] {
    return [...this.byPublicName.values()];
  }

  /** Only the application may name a field by its property. */
  field(name: string, byPropertyToo: boolean): Field | undefined {
    return (
      this.byPublicName.get(name) ?? (byPropertyToo ? this.byPropertyPath.get(name) : undefined)
    );
  }

  /** The label of a field, or of the measure of that name. */
  labelOf(subject: Field | string): Label | undefined {
    return this.labels.get(subject);
  }

  /** Why a column is no field, if nothing but its type keeps it from clients. */
  whyLeftOut(name: string): string | undefined {
    const field = this.field(name, false);
    const { fields = '*', exclude = [], uses = {} } = this.rules;
    if (field?.property.kind !== 'column' || !field.property.selectable) return undefined;
    if (!isFixed(fields) || !isFixed(exclude) || !isFixed(uses)) return undefined;
    const restricted = [...exclude, ...Object.keys(uses)].flatMap((one) =>
      this.named(one, 'exclude'),
    );
    const isOpen = [fields].flat().includes('*') && !restricted.includes(field);
    return isOpen ? field.property.unusable : undefined;
  }

  async accessFor(context: QueryContext): Promise<Access> {
    if (this.fixedAccess) return this.fixedAccess;
    const settle = async <T>(
      name: string,
      setting: PerUser<T> | undefined,
    ): Promise<T | undefined> => {
      if (isFixed(setting)) return setting;
      const value = await (setting as (context: QueryContext) => Promise<T | undefined>)(context);
      // Falling back to the default here would open every field.
      if (value === undefined || value === null)
        throw new SetupError(this.name, `its function ${name} gave nothing.`);
      return value;
    };
    const { fields, exclude, uses } = this.rules;
    return this.grant(
      await settle('fields', fields),
      await settle('exclude', exclude),
      await settle('uses', uses),
    );
  }

  private keepForeignKey(name: string): void {
    const [{ property }] = this.named(name, 'keepForeignKeys');
    if (property.kind !== 'relation' || !property.links[0].owned) {
      const problem = `keepForeignKeys names '${name}', which is no relation with a foreign key.`;
      throw new SetupError(this.name, problem);
    }
    // Paths with the same links mean the same row, so this link needs an id of its own.
    this.keptKeys.set(property, newLink(property.links[0]));
  }

  private parsed<T>(what: string, parse: () => T): T {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      throw new SetupError(this.name, `${what}: ${error.message}`);
    }
  }

  private add(propertyPath: string, field: Field): void {
    if (this.byPublicName.has(canonical(field.name))) {
      throw new SetupError(this.name, `two fields have the name '${field.name}'.`);
    }
    this.byPublicName.set(canonical(field.name), field);
    this.byPropertyPath.set(canonical(propertyPath), field);
  }

  private addLabel(name: string, given: unknown): void {
    const label = this.parsed(`the label of '${name}'`, () => readLabel(given, `labels.${name}`));
    const field = this.field(canonical(name), true);
    if (!field && !this.measures.has(name)) {
      const hint = didYouMean(name, [...this.byPublicName.keys(), ...this.measures.keys()]);
      throw new SetupError(
        this.name,
        `labels names '${name}', which is no field or measure.${hint}`,
      );
    }
    this.labels.set(name, label);
    if (field) this.labels.set(field, label);
  }

  private grant(
    listed: '*' | readonly string[] = '*',
    excluded: readonly string[] = [],
    uses: Readonly<Record<string, readonly FieldUse[] | undefined>> = {},
  ): Access {
    const open = [listed]
      .flat()
      .flatMap((name) => (name === '*' ? this.defaultFields() : this.usable(name)));
    const computed = this.fields.filter((field) => field.property.kind === 'computed');
    const access = new Map(
      [...open, ...(isFixed(this.rules.fields) ? computed : [])].map((field) => [field, ALL_USES]),
    );
    for (const field of excluded.flatMap((name) => this.named(name, 'exclude')))
      access.delete(field);
    // A field whose uses came out undefined is closed rather than open.
    for (const [name, allowed = []] of Object.entries(uses)) {
      const unknown = allowed.find((use) => !ALL_USES.includes(use));
      if (unknown)
        throw new SetupError(
          this.name,
          `'${unknown}' is no use of '${name}'. Uses: ${ALL_USES.join(', ')}.`,
        );
      for (const field of this.named(name, 'uses').filter((named) => access.has(named))) {
        if (allowed.length) access.set(field, allowed);
        else access.delete(field);
      }
    }
    return access;
  }

  private defaultFields(): Field[] {
    return this.fields.filter(({ property }) => {
      if (property.kind === 'column') return property.selectable && !property.unusable;
      return (
        property.kind === 'computed' || property.links[0].owned || this.leadsOn(property.target)
      );
    });
  }

  private usable(name: string): Field[] {
    const fields = this.named(name, 'fields');
    const exact = this.field(canonical(name), true);
    if (exact?.property.kind === 'column' && exact.property.unusable) {
      throw new SetupError(
        this.name,
        `the field '${name}' cannot be used: ${exact.property.unusable}.`,
      );
    }
    return exact ? fields : this.defaultFields().filter((field) => fields.includes(field));
  }

  /** The field of that name, or the fields of the embedded entity of that name. */
  private named(name: string, option: string): Field[] {
    const exact = this.field(canonical(name), true);
    if (exact) return [exact];
    const entries = [...this.byPublicName, ...this.byPropertyPath];
    const embedded = entries
      .filter(([path]) => path.startsWith(`${canonical(name)}.`))
      .map(([, field]) => field);
    if (embedded.length) return embedded;
    const hint = didYouMean(name, this.byPropertyPath.keys());
    throw new SetupError(
      this.name,
      `${option} names '${name}', which ${this.table.name} does not have.${hint}`,
    );
  }
}
