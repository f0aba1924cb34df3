import { COMPUTED, FIELDS, RELATIONS } from '../evaluator/tables.js';
import type { World } from './data.js';
import type { Dice } from './dice.js';

/**
 * The fields' types, and: `wide` for integers at the edge of their range, `quotient` for doubles
 * that were rounded, and so are never compared, `bin` for the key of a histogram of doubles, and
 * `relation` for a path that ends at one.
 */
export type Type = string;

export interface Path {
  path: string;
  type: Type;
  /** Whether it crosses a to-many relation. */
  many: boolean;
  /** Whether it starts from an amount of money. */
  isMoney?: boolean;
}

export const NUMBERS = ['integer', 'decimal', 'double'];
export const ORDERED = [...NUMBERS, 'wide', 'text', 'date', 'instant', 'duration'];
export const COMPARABLE = [...ORDERED, 'boolean', 'relation'];

const DATE_PARTS =
  'year quarter month day week iso_year week_day iso_week_day day_of_year dow doy isodow isoyear decade century millennium';
const TIME_PARTS = 'hour hour minute second microseconds timezone timezone_hour timezone_minute';
export const DATE_UNITS = [
  ...'year quarter month month week week day day decade century millennium'.split(' '),
  'fiscal_year',
  'fiscal_quarter',
];
const TIME_UNITS = [
  ...'hour hour hour minute second milliseconds microseconds'.split(' '),
  ...['15_minutes', '30_seconds', '2_hours', '6_hours'],
];

/** By type: suffixes, and the type that they give. */
const SUFFIXES: Record<Type, [string[], Type][]> = {
  text: [
    [['lower', 'upper', 'trim'], 'text'],
    [['length'], 'integer'],
  ],
  integer: [[['abs'], 'integer']],
  decimal: [[['abs', 'round', 'floor', 'ceil'], 'decimal']],
  double: [[['abs', 'round', 'floor', 'ceil'], 'double']],
  date: [
    [DATE_PARTS.split(' '), 'integer'],
    [DATE_UNITS.map((unit) => `trunc__${unit}`), 'date'],
  ],
  instant: [
    [`${DATE_PARTS} ${TIME_PARTS}`.split(' '), 'integer'],
    [[...DATE_UNITS, ...TIME_UNITS].map((unit) => `trunc__${unit}`), 'instant'],
    [['date'], 'date'],
    [['epoch', 'milliseconds'], 'quotient'],
  ],
  duration: [
    [['day', 'hour', 'minute', 'second'], 'integer'],
    [['epoch', 'seconds'], 'quotient'],
  ],
};

const JSON_KEYS = {
  channel: 'json text',
  'client.os': 'json text',
  absent: 'json text',
  size: 'json number',
  done: 'json boolean',
  labels: 'json list',
  '"app.build"': 'json text',
  '"size__c"': 'json number',
  'codes.each': 'json text',
  'parts.each.qty': 'json number',
};

const moneyOf = (table: string, { data }: World) =>
  data.resource.find(({ id }) => id === table).money ?? {};

/** The types of a table's fields, computed ones too. Minor units are read as a decimal. */
export function fieldsOf(table: string, world: World): Record<string, Type> {
  const computed = Object.entries(COMPUTED[table] ?? {}).map(([name, { type }]) => [name, type]);
  return Object.fromEntries(
    [...Object.entries(FIELDS[table]), ...computed].map(([name, type]) => {
      if (moneyOf(table, world)[name]?.minorUnits) return [name, 'decimal'];
      return [name, name === 'flags' || name === 'tier' ? 'wide' : type];
    }),
  );
}

export interface Route {
  relations: string[];
  table: string;
  many: boolean;
}

/**
 * The paths of one request, or of one quantifier. They keep to a few relations, so that they often
 * share rows.
 */
export class Paths {
  readonly routes: Route[];
  readonly annotations: Path[] = [];
  private readonly fields: Record<string, [string, Type][]> = {};
  /** In a quantifier, a related value or a nested query: the paths of the row where it stands. */
  outer?: Paths;

  constructor(
    readonly dice: Dice,
    readonly world: World,
    readonly table: string,
    /** In a later stage: all that there is to read. */
    readonly columns?: Path[],
  ) {
    this.routes = [{ relations: [], table, many: false }];
    for (let walks = 0; walks < 2 && !columns; walks++) {
      let route = this.routes[0];
      for (let steps = dice.pick([1, 1, 2, 2, 3]), hops = 0; steps > 0 && hops < 2; steps--) {
        const [name, { target, many }] = dice.pick(Object.entries(RELATIONS[route.table]));
        route = { relations: [...route.relations, name], table: target, many: route.many || many };
        hops += Number(many);
        this.routes.push(route);
      }
    }
  }

  /** A path of one of the types, if there is one. */
  find(types: Type[], accept: (path: Path) => boolean = () => true): Path | undefined {
    for (let attempt = 0; attempt < 60; attempt++) {
      const path = this.withSuffix(
        this.annotations.length && this.dice.chance(35)
          ? this.dice.pick(this.annotations)
          : this.field(),
      );
      if (types.includes(path.type) && accept(path)) return path;
    }
    return undefined;
  }

  /** The same, falling back on the root's key, or in a later stage on the count before it. */
  of(types: Type[], accept?: (path: Path) => boolean): Path {
    return (
      this.find(types, accept) ?? { path: this.columns ? 'n' : 'id', type: 'integer', many: false }
    );
  }

  relation(): Route {
    return this.dice.pick(this.routes.slice(1));
  }

  /** The paths of the rows behind a relation. */
  inside({ table }: Route): Paths {
    return Object.assign(new Paths(this.dice, this.world, table), { outer: this });
  }

  private field(): Path {
    const { dice } = this;
    if (this.columns) return dice.pick(this.columns);
    const { relations, table, many } = dice.chance(45) ? this.routes[0] : this.relation();
    const at = (type: Type, ...rest: string[]) => ({
      path: [...relations, ...rest].join(dice.pick(['.', '.', '__'])),
      type,
      many,
    });

    if (relations.length && dice.chance(15))
      return dice.chance(70) ? at('relation') : at('integer', 'pk');
    if (dice.chance(8))
      return at(
        'integer',
        dice.pick(
          Object.keys(RELATIONS[table])
            .filter((name) => RELATIONS[table][name].many)
            .concat(table === 'comment' ? ['ticket.tags'] : []),
        ),
        'count',
      );
    const [name, type] = dice.pick(
      (this.fields[table] ??= Object.entries(fieldsOf(table, this.world))),
    );
    if (type !== 'json') return { ...at(type, name), isMoney: name in moneyOf(table, this.world) };
    const [key, keyType] = dice.pick(Object.entries(JSON_KEYS));
    return { ...at(keyType, name, key), many: many || key.includes('each') };
  }

  private withSuffix(path: Path): Path {
    const isTime = path.type === 'instant' || path.type === 'date';
    if (!SUFFIXES[path.type] || !this.dice.chance(isTime ? 55 : 12)) return path;
    const [suffixes, type] = this.dice.pick(SUFFIXES[path.type]);
    return { ...path, path: `${path.path}__${this.dice.pick(suffixes)}`, type };
  }
}
