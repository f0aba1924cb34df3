import * as core from '@lib/core';
import {
  didYouMean,
  type Environment,
  type Expr,
  type Field,
  isOneOf,
  isPlainObject,
  MOMENTS,
  type Resource,
  SetupError,
  TEXTS,
} from '@lib/core';
import { type Backend, computedField, type Rollup, type RollupField } from '@lib/sql';
import { isKeptAsStored } from '../types.js';

/**
 * What a rollup keeps. Fields are named by their property or by their public name.
 *
 * @example
 * defineResource(Ticket, {
 *   rollups: { daily: { time: 'created_at', keys: ['service', 'state'], values: ['cost'] } },
 * });
 */
export interface RollupOptions {
  /** The instant or date that requests take ranges and buckets of. */
  time?: string;
  /** The columns, computed fields and to-one relations that requests group and filter by. */
  keys?: readonly string[];
  /** The columns and computed fields whose count, sum, average, minimum and maximum it gives. */
  values?: readonly string[];
}

/** A rollup with the resource that declares it. */
export interface DeclaredRollup extends Rollup {
  readonly resource: string;
  /** The public names of the fields that it was declared with. */
  readonly fields: { time?: string; keys: string[]; values: string[] };
}

type Role = keyof RollupOptions;

function hasScale(value: Expr): boolean {
  if (value.kind === 'column') return value.type.scale !== undefined;
  return value.kind === 'call' && value.name === 'round' && value.args[1].kind === 'literal';
}

/** Equal keys must be alike in every way. Without a scale, the decimals 1.0 and 1.00 are not. */
const ROLES: Record<Role, { takes: string; fits(field: RollupField): boolean }> = {
  time: {
    takes: 'an instant or a date',
    fits: ({ type }) => isOneOf(type, MOMENTS),
  },
  keys: {
    takes:
      'to-one relations, texts, integers, booleans, dates and decimals with a scale, ' +
      'which a computed one gets from round',
    fits: ({ type, formula }) =>
      isOneOf(type, [...TEXTS, 'integer', 'boolean', 'date']) ||
      (type.kind === 'decimal' && (formula ? hasScale(formula.value) : type.scale !== undefined)),
  },
  values: {
    takes: 'numbers, durations, dates and instants',
    fits: ({ type }) => isOneOf(type, ['integer', 'decimal', 'float', 'duration', ...MOMENTS]),
  },
};

/** What computed fields are resolved and compiled with. */
export interface Language {
  /** It should have only the built-in providers, since the application's can do anything. */
  readonly environment: Environment;
  readonly backend: Backend;
}

type Refuse = (problem: string) => never;

/** Checks a resource's option `rollups`, and throws a SetupError that names any mistake. */
export async function readRollups(
  resource: Resource,
  language: Language,
  declared: unknown = {},
): Promise<DeclaredRollup[]> {
  if (!isPlainObject(declared)) {
    throw new SetupError(resource.name, 'rollups is an object that has each rollup by its name.');
  }
  return Promise.all(
    Object.entries(declared).map(([name, options]) =>
      readRollup(resource, name, options, language),
    ),
  );
}

async function readRollup(
  resource: Resource,
  name: string,
  options: unknown,
  language: Language,
): Promise<DeclaredRollup> {
  const refuse: Refuse = (problem) => {
    throw new SetupError(resource.name, `the rollup '${name}' ${problem}`);
  };
  if (!isPlainObject(options)) refuse('is an object with time, keys and values.');
  for (const key of Object.keys(options).filter((key) => !Object.hasOwn(ROLES, key))) {
    refuse(`has no option '${key}'.${didYouMean(key, Object.keys(ROLES))}`);
  }
  const { table } = resource;

  async function columnsOf(role: Role, field: Field): Promise<RollupField[]> {
    const { property } = field;
    const computed = (value: Expr) => [computedField(field.name, value, table, language.backend)];
    if (role === 'keys' && property.kind === 'relation' && property.links[0].owned) {
      return property.links[0].on.map(([own]) => own);
    }
    if (role !== 'time' && property.kind === 'computed') {
      return computed(await formulaOf(field, resource, language.environment, refuse));
    }
    if (property.kind !== 'column' || property.column.query) {
      return refuse(`names '${field.name}', which is not stored in a column of the table.`);
    }
    // One that is stored in another form, such as cents, is computed from that.
    const { column } = property;
    return role === 'time' || isKeptAsStored(column) ? [column] : computed(core.column([], column));
  }

  async function fieldOf(role: Role, path: unknown) {
    const field = typeof path === 'string' ? resource.field(path, true) : undefined;
    if (!field) {
      const names = resource.fields.map((each) => each.name);
      const hint = didYouMean(String(path), names);
      return refuse(`names '${String(path)}', which is no field of the table itself.${hint}`);
    }
    const columns = await columnsOf(role, field);
    if (!columns.every((column) => ROLES[role].fits(column))) {
      refuse(`cannot have '${field.name}' as its ${role}. That takes ${ROLES[role].takes}.`);
    }
    return { name: field.name, columns };
  }

  async function fieldsOf(role: Role) {
    const paths = (options as RollupOptions)[role] ?? [];
    if (!Array.isArray(paths)) return refuse(`needs a list as its ${role}.`);
    return Promise.all([...new Set(paths)].map((path) => fieldOf(role, path)));
  }

  const [keys, values] = [await fieldsOf('keys'), await fieldsOf('values')];
  const time = options.time === undefined ? undefined : await fieldOf('time', options.time);
  // Entities that share a table are told apart by a column, so that is always a key.
  const subtype = table.subtype ? [table.subtype.column] : [];
  return {
    name,
    table,
    time: time?.columns[0],
    keys: inOrder([...keys.flatMap(({ columns }) => columns), ...subtype]),
    values: inOrder(values.flatMap(({ columns }) => columns)),
    resource: resource.name,
    fields: {
      time: time?.name,
      keys: keys.map((field) => field.name),
      values: values.map((field) => field.name),
    },
  };
}

/** A row's value is added when the row comes, and taken away when it goes. So it must not move. */
async function formulaOf(
  field: Field,
  resource: Resource,
  environment: Environment,
  refuse: Refuse,
): Promise<Expr> {
  const unfit = (why: string): never => refuse(`cannot have '${field.name}', which ${why}`);
  const value = await core
    .resolveForAnyone(field, resource, environment)
    .catch((error: Error) => unfit(`the built-in functions cannot compute: ${error.message}`));
  if (!value) return unfit('depends on the user or on the time of the request.');
  const isOwnSql = (part: Expr): boolean =>
    part.kind === 'fragment' || (part.kind === 'column' && !!part.column.query);
  if (core.contains(value, isOwnSql)) {
    unfit("holds the application's own SQL, and that can read anything. Write an expression.");
  }
  const isElsewhere = (part: Expr): boolean =>
    part.kind === 'column'
      ? part.path.length > 0
      : ['some', 'related', 'query'].includes(part.kind);
  if (core.contains(value, isElsewhere)) {
    unfit("reads other rows. It may read only the row's own columns.");
  }
  return value;
}

/** The order in which fields are listed is no part of a definition. */
const inOrder = (columns: readonly RollupField[]): RollupField[] =>
  [...new Set(columns)].sort((a, b) => (a.name < b.name ? -1 : 1));
