import {
  type Column,
  didYouMean,
  isOneOf,
  isPlainObject,
  MOMENTS,
  type Resource,
  SetupError,
  TEXTS,
} from '@lib/core';
import type { Rollup } from '@lib/sql';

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
  /** The columns and to-one relations that requests group and filter by. */
  keys?: readonly string[];
  /** The columns whose count, sum, average, minimum and maximum it gives. */
  values?: readonly string[];
}

/** A rollup with the resource that declares it. */
export interface DeclaredRollup extends Rollup {
  readonly resource: string;
  /** The public names of the fields that it was declared with. */
  readonly fields: { time?: string; keys: string[]; values: string[] };
}

type Role = keyof RollupOptions;

/** Equal keys must be alike in every way. Without a scale, the decimals 1.0 and 1.00 are not. */
const ROLES: Record<Role, { takes: string; fits(column: Column): boolean }> = {
  time: {
    takes: 'an instant or a date',
    fits: ({ type }) => isOneOf(type, MOMENTS),
  },
  keys: {
    takes: 'to-one relations, texts, integers, booleans, dates and decimals with a scale',
    fits: ({ type }) =>
      isOneOf(type, [...TEXTS, 'integer', 'boolean', 'date']) ||
      (type.kind === 'decimal' && type.scale !== undefined),
  },
  values: {
    takes: 'numbers, durations, dates and instants',
    fits: ({ type }) => isOneOf(type, ['integer', 'decimal', 'float', 'duration', ...MOMENTS]),
  },
};

/** Checks a resource's option `rollups`, and throws a SetupError that names any mistake. */
export function readRollups(resource: Resource, declared: unknown = {}): DeclaredRollup[] {
  if (!isPlainObject(declared)) {
    throw new SetupError(resource.name, 'rollups is an object that has each rollup by its name.');
  }
  return Object.entries(declared).map(([name, options]) => readRollup(resource, name, options));
}

function readRollup(resource: Resource, name: string, options: unknown): DeclaredRollup {
  const refuse = (problem: string): never => {
    throw new SetupError(resource.name, `the rollup '${name}' ${problem}`);
  };
  if (!isPlainObject(options)) return refuse('is an object with time, keys and values.');
  for (const key of Object.keys(options).filter((key) => !Object.hasOwn(ROLES, key))) {
    refuse(`has no option '${key}'.${didYouMean(key, Object.keys(ROLES))}`);
  }

  function fieldOf(role: Role, path: unknown): { name: string; columns: Column[] } {
    const field = typeof path === 'string' ? resource.field(path, true) : undefined;
    if (!field) {
      const names = resource.fields.map((each) => each.name);
      const hint = didYouMean(String(path), names);
      return refuse(`names '${String(path)}', which is no field of the table itself.${hint}`);
    }
    const { property } = field;
    const isKey = role === 'keys' && property.kind === 'relation' && property.links[0].owned;
    const columns = isKey
      ? property.links[0].on.map(([own]) => own)
      : property.kind === 'column' && !property.column.query
        ? [property.column]
        : refuse(`names '${field.name}', which is not stored in a column of the table.`);
    if (!columns.every((column) => ROLES[role].fits(column))) {
      refuse(`cannot have '${field.name}' as its ${role}. That takes ${ROLES[role].takes}.`);
    }
    return { name: field.name, columns };
  }

  const [keys, values] = (['keys', 'values'] as const).map((role) => {
    const paths = options[role] ?? [];
    if (!Array.isArray(paths)) return refuse(`needs a list as its ${role}.`);
    return paths.map((path) => fieldOf(role, path));
  });
  const time = options.time === undefined ? undefined : fieldOf('time', options.time);
  const { table } = resource;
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

/** The order in which fields are listed is no part of a definition. */
const inOrder = (columns: readonly Column[]): Column[] =>
  [...new Set(columns)].sort((a, b) => (a.name < b.name ? -1 : 1));
