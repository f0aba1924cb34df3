// Works out what one user may do with a resource, from its options `fields`, `exclude` and `uses`.
import { didYouMean, SetupError } from '../errors.js';
import type { Table } from '../model/schema.js';
import type { FieldUse } from '../wire/index.js';
import type { Field, Fields } from './fields.js';

export const ALL_USES: readonly FieldUse[] = ['filter', 'group', 'measure', 'list'];

export interface Access {
  /** The fields that the user may name, and what for. */
  readonly fields: ReadonlyMap<Field, readonly FieldUse[]>;
  /** The named measures that the user may ask for. */
  readonly measures: ReadonlySet<string>;
  /**
   * The fields whose values are kept from the user. A column of a type that no request can read is
   * in neither this nor `fields`: nobody has hidden it.
   */
  readonly hidden: ReadonlySet<Field>;
}

/** The three options, as they are for one user. */
export interface Choices {
  readonly fields?: '*' | readonly string[];
  readonly exclude?: readonly string[];
  readonly uses?: Readonly<Record<string, readonly FieldUse[] | undefined>>;
}

export class AccessRules {
  private readonly twins = new Map<Field, readonly Field[]>();

  constructor(
    private readonly resource: string,
    private readonly all: Fields,
    private readonly measures: readonly string[],
    private readonly leadsOn: (target: Table) => boolean,
  ) {
    for (const one of all.list) {
      const twins = all.list.filter((other) => isKeyOf(one, other) || isKeyOf(other, one));
      this.twins.set(one, twins);
    }
  }

  /** `isFixed` says that `fields` is the same for everyone, and so need not list definitions. */
  grant({ fields = '*', exclude = [], uses = {} }: Choices, isFixed: boolean): Access {
    const listed = [fields].flat();
    const named = listed.flatMap((name) => this.exactly(name));
    const implied = listed.flatMap((name) => this.impliedBy(name));
    const computed = isFixed ? this.all.list.filter(({ property }) => isComputed(property)) : [];
    const allowed = new Map([...implied, ...named, ...computed].map((field) => [field, ALL_USES]));

    const narrow = (name: string, option: string, to: readonly FieldUse[]): void => {
      const chosen = this.fieldsNamed(name, option);
      for (const field of [...chosen, ...chosen.flatMap((one) => this.twinsOf(one))]) {
        const left = to.filter((use) => allowed.get(field)?.includes(use));
        if (left.length) allowed.set(field, left);
        else allowed.delete(field);
      }
    };
    for (const name of exclude) narrow(name, 'exclude', []);
    // A field whose uses came out undefined is closed rather than open.
    for (const [name, to = []] of Object.entries(uses)) narrow(name, 'uses', this.known(to, name));

    const isOpen = (field: Field): boolean => named.includes(field) || this.isUsable(field);
    return {
      fields: new Map([...allowed].filter(([field]) => isOpen(field))),
      hidden: new Set(this.all.list.filter((field) => !allowed.get(field)?.includes('list'))),
      measures: this.openMeasures(listed, { exclude, uses }, isFixed),
    };
  }

  /** Why `'*'` leaves out a field that requests could use, if it does. */
  whyWithheld(field: Field): string | undefined {
    const twin = this.twinsOf(field).find(ownReason);
    return ownReason(field) ?? (twin && `it has the same key as ${twin.name}`);
  }

  /**
   * A fixed list that names no measure leaves all of them open, as it does the computed fields. One
   * that names some has chosen among them.
   */
  private openMeasures(
    listed: readonly string[],
    { exclude, uses }: Required<Omit<Choices, 'fields'>>,
    isFixed: boolean,
  ): Set<string> {
    const hasChosen = !isFixed || listed.some((name) => this.isOnlyMeasure(name));
    const isListed = (name: string): boolean =>
      !hasChosen || listed.includes('*') || listed.includes(name);
    const isForMeasuring = (name: string): boolean =>
      !this.isOnlyMeasure(name) || !Object.hasOwn(uses, name) || !!uses[name]?.includes('measure');
    return new Set(
      this.measures.filter(
        (name) => isListed(name) && !exclude.includes(name) && isForMeasuring(name),
      ),
    );
  }

  /** The field of just this name. Naming it opens it, even if it is withheld. */
  private exactly(name: string): Field[] {
    const field = this.all.byAnyName(name);
    if (field?.property.kind === 'column' && field.property.unusable) {
      const problem = `the field '${name}' cannot be used: ${field.property.unusable}.`;
      throw new SetupError(this.resource, problem);
    }
    return field ? [field] : [];
  }

  /** What a name stands for, also `'*'` or an embedded entity's, without what is withheld. */
  private impliedBy(name: string): Field[] {
    const fields = name === '*' ? this.all.list : this.fieldsNamed(name, 'fields');
    return fields.filter((field) => !this.whyWithheld(field));
  }

  private isUsable({ property }: Field): boolean {
    if (property.kind === 'column') return !property.needsNaming && !property.unusable;
    return isComputed(property) || property.links[0].owned || this.leadsOn(property.target);
  }

  /** `customer` and `customerId` show the same key, so what closes one must close the other. */
  private twinsOf(field: Field): readonly Field[] {
    return this.twins.get(field) ?? [];
  }

  private isOnlyMeasure(name: string): boolean {
    return this.measures.includes(name) && !this.all.named(name).length;
  }

  private fieldsNamed(name: string, option: string): Field[] {
    const fields = this.all.named(name);
    if (fields.length || this.measures.includes(name)) return fields;
    const hint = didYouMean(name, [...this.all.properties, ...this.measures]);
    const problem = `${option} names '${name}', which is no field or measure.${hint}`;
    throw new SetupError(this.resource, problem);
  }

  private known(uses: readonly FieldUse[], name: string): readonly FieldUse[] {
    const unknown = [uses].flat().find((use) => !ALL_USES.includes(use));
    if (unknown === undefined) return [uses].flat();
    const problem = `'${unknown}' is no use of '${name}'. Uses: ${ALL_USES.join(', ')}.`;
    throw new SetupError(this.resource, problem);
  }
}

const isComputed = (property: Field['property']) => property.kind === 'computed';

const ownReason = ({ property }: Field): string | undefined =>
  isComputed(property) ? undefined : property.withheld;

function isKeyOf({ property: key }: Field, { property: relation }: Field): boolean {
  if (key.kind !== 'column' || relation.kind !== 'relation') return false;
  const [{ owned, on }] = relation.links;
  return key.keyOf === relation || (owned && on.length === 1 && on[0][0] === key.column);
}
