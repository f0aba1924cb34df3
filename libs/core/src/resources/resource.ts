import { didYouMean, QueryError, SetupError } from '../errors.js';
import { SqlFragment } from '../extend/fragment.js';
import type { QueryContext } from '../extend/providers.js';
import type { Limits } from '../limits.js';
import { newLink } from '../model/links.js';
import type { Link, RelationProperty, Table } from '../model/schema.js';
import { parseLookup, parseOwnExpression } from '../parse/definitions.js';
import { expectObject, expectString, isObject, optionalBoolean } from '../parse/shape.js';
import type { ExpressionNode } from '../parse/syntax.js';
import type { AggregationSpec, Label } from '../wire/index.js';
import { type Access, AccessRules, type Choices } from './access.js';
import { type Field, Fields } from './fields.js';
import { readLabel } from './labels.js';
import { canonical, kebabCase, publicName } from './names.js';
import type { MoneyRule, Naming, PerUser, Rules } from './options.js';

/** The module's settings that every resource is made with. */
export interface ResourceSettings {
  readonly naming?: Naming;
  readonly limits: Limits;
}

const isFixed = <T>(setting: PerUser<T> | undefined): setting is T | undefined =>
  typeof setting !== 'function';

const ifFixed = <T>(setting: PerUser<T> | undefined): T | undefined =>
  isFixed(setting) ? setting : undefined;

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
  /** What the options grant that do not depend on the user. */
  readonly commonAccess: Access;
  /** For each relation in `keepForeignKeys`: a second link, which also leads to deleted rows. */
  readonly keptKeys = new Map<RelationProperty, Link>();
  private readonly all = new Fields();
  private readonly labels = new Map<Field | string, Label>();
  private readonly money = new Map<Field, MoneyRule>();
  private readonly accessRules: AccessRules;

  constructor(
    readonly table: Table,
    readonly rules: Rules,
    { naming, limits }: ResourceSettings,
    leadsOn: (target: Table) => boolean,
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
    for (const [name, rule] of Object.entries(rules.money ?? {})) this.addMoney(name, rule);
    this.accessRules = new AccessRules(this.name, this.all, [...this.measures.keys()], leadsOn);
    // This checks the fixed options, also where others depend on the user.
    this.commonAccess = this.grant(this.fixedChoices);
    if ([rules.fields, rules.exclude, rules.uses].every(isFixed) && !rules.denied) {
      this.fixedAccess = this.commonAccess;
    }
  }

  /** Whether some user or some use is denied a field that another is granted. */
  get isRestricted(): boolean {
    return !this.fixedAccess || this.rules.uses !== undefined;
  }

  get fields(): readonly Field[] {
    return this.all.list;
  }

  /** Only the application may name a field by its property. */
  field(name: string, byPropertyToo: boolean): Field | undefined {
    return this.all.get(name, byPropertyToo);
  }

  fieldOfProperty(path: string): Field | undefined {
    return this.all.ofProperty(path);
  }

  /** The label of a field, or of the measure of that name. */
  labelOf(subject: Field | string): Label | undefined {
    return this.labels.get(subject);
  }

  moneyOf(field: Field): MoneyRule | undefined {
    return this.money.get(field);
  }

  /** The secrets that `'*'` leaves out and that no option names, each with the reason. */
  get withheld(): [field: Field, reason: string][] {
    const { fields = '*', exclude = [] } = this.fixedChoices;
    if (![fields].flat().includes('*')) return [];
    const named = [fields, exclude].flat().map((name) => this.all.byAnyName(name));
    return this.fields.flatMap((field) => {
      const reason = !named.includes(field) && this.accessRules.whyWithheld(field);
      return reason ? [[field, reason]] : [];
    });
  }

  /** Why a column is no field, if nothing but its type keeps it from clients. */
  whyLeftOut(name: string): string | undefined {
    const field = this.field(name, false);
    if (field?.property.kind !== 'column' || !this.fixedAccess) return undefined;
    return this.fixedAccess.hidden.has(field) ? undefined : field.property.unusable;
  }

  async accessFor(context: QueryContext): Promise<Access> {
    if (this.fixedAccess) return this.fixedAccess;
    const settle = async <T>(
      name: string,
      setting: PerUser<T> | undefined,
      fits: (value: unknown) => boolean,
    ): Promise<T | undefined> => {
      if (isFixed(setting)) return setting;
      const value = await (setting as (context: QueryContext) => Promise<T>)(context);
      if (fits(value)) return value;
      // Falling back to the default here would open every field.
      const given = value === undefined || value === null ? 'nothing' : JSON.stringify(value);
      throw new SetupError(this.name, `its function ${name} gave ${given}.`);
    };
    const { fields, exclude, uses, denied } = this.rules;
    return this.grant({
      fields: await settle('fields', fields, (value) => value === '*' || Array.isArray(value)),
      exclude: [
        ...((await settle('exclude', exclude, Array.isArray)) ?? []),
        ...((await denied?.(context)) ?? []),
      ],
      uses: await settle('uses', uses, isObject),
    });
  }

  private get fixedChoices(): Choices {
    const { fields, exclude, uses } = this.rules;
    return { fields: ifFixed(fields), exclude: ifFixed(exclude), uses: ifFixed(uses) };
  }

  private grant(choices: Choices): Access {
    return this.accessRules.grant(choices, isFixed(this.rules.fields));
  }

  private keepForeignKey(name: string): void {
    const property = this.all.byAnyName(name)?.property;
    if (property?.kind !== 'relation' || !property.links[0].owned) {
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
    if (this.field(canonical(field.name), false)) {
      throw new SetupError(this.name, `two fields have the name '${field.name}'.`);
    }
    this.all.add(propertyPath, field);
  }

  private addMoney(name: string, given: unknown): void {
    const at = `money.${name}`;
    const rule = this.parsed(`the money '${name}'`, () => {
      const { currency, minorUnits } = expectObject(given, at, ['currency', 'minorUnits']);
      return {
        currency: expectString(currency, `${at}.currency`),
        minorUnits: optionalBoolean(minorUnits, `${at}.minorUnits`) ?? false,
      };
    });
    const field = this.all.byAnyName(name);
    if (!field || field.property.kind === 'relation') {
      const known = this.fields.map((one) => one.name);
      const problem = `money names '${name}', which is no column or computed field.`;
      throw new SetupError(this.name, problem + didYouMean(name, known));
    }
    const isScaled = field.property.kind === 'column' && field.property.column.storage?.as;
    if (rule.minorUnits && isScaled === 'scaled') {
      const problem = `'${name}' is read as a decimal already, so its money takes no minorUnits.`;
      throw new SetupError(this.name, problem);
    }
    this.money.set(field, rule);
  }

  private addLabel(name: string, given: unknown): void {
    const label = this.parsed(`the label of '${name}'`, () => readLabel(given, `labels.${name}`));
    const field = this.all.byAnyName(name);
    if (!field && !this.measures.has(name)) {
      const known = [...this.fields.map((one) => one.name), ...this.measures.keys()];
      const problem = `labels names '${name}', which is no field or measure.`;
      throw new SetupError(this.name, problem + didYouMean(name, known));
    }
    this.labels.set(name, label);
    if (field) this.labels.set(field, label);
  }
}
