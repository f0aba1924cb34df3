// Turns the conditions of a CASL rule into a filter tree that passes the same rows. CASL compares
// in JavaScript, where `null < 3` holds. That is kept: a `cannot` would otherwise deny too little.
import type { EntityMetadata } from 'typeorm';
import { mayIgnoreCase } from '../../libs/typeorm/src/drivers/collations.js';
import { all, any, not, some, type Test, where } from './trees.js';

/** A node of the syntax tree that CASL makes of a rule's conditions. */
export interface Condition {
  readonly operator: string;
  readonly value: unknown;
  readonly field?: unknown;
}

type Column = EntityMetadata['columns'][number];
type Relation = EntityMetadata['relations'][number];
type Table<Subject> = Record<string, (subject: Subject, value: never) => Test | undefined>;

const GROUPS: Record<string, (tests: Test[]) => Test> = {
  and: all,
  or: any,
  nor: (tests) => not(any(tests)),
  not: (tests) => not(all(tests)),
};

const NEGATIONS: Record<string, string> = { ne: 'eq', nin: 'in' };

const isScalar = (value: unknown): boolean =>
  value === null ||
  value instanceof Date ||
  ['string', 'number', 'bigint', 'boolean'].includes(typeof value);

const isSpelt = (path: string, text: string): Test =>
  all([where(path, 'starts_with_case', text), where(`${path}__length`, '=', [...text].length)]);

function isOneOf(column: Column, values: unknown[]): Test | undefined {
  if (!values.every(isScalar)) return undefined;
  const { propertyPath: path } = column;
  const others = values.filter((value) => value !== null && value !== '');
  return any([
    values.includes(null) && where(path, 'is_null', true),
    // In a filter, the empty text would also stand for null.
    values.includes('') && where(`${path}__length`, '=', 0),
    // An index serves the first condition, and the second leaves the exact spellings, as in CASL.
    others.length > 0 &&
      all([
        where(path, 'in', others),
        !mayIgnoreCase(column) || any(others.map((value) => isSpelt(path, String(value)))),
      ]),
  ]);
}

/** Texts are left out, because the database has another order for them than JavaScript. */
const ordering =
  (operator: '<' | '<=' | '>' | '>=') =>
  ({ propertyPath: path, type }: Column, value: unknown): Test | undefined => {
    const isOrdered = typeof value === 'string' ? type === 'date' : isScalar(value);
    if (!isOrdered || value === null) return undefined;
    const isNullAbove = 0 > Number(value);
    const passesNull = isNullAbove === operator.startsWith('>');
    return any([where(path, operator, value), passesNull && where(path, 'is_null', true)]);
  };

const OF_A_COLUMN: Table<Column> = {
  eq: (column, value) => isOneOf(column, [value]),
  in: isOneOf,
  lt: ordering('<'),
  lte: ordering('<='),
  gt: ordering('>'),
  gte: ordering('>='),
};

const holding =
  (operator: 'has_any' | 'has_all') =>
  ({ propertyPath }: Column, items: unknown[]): Test | undefined =>
    items.length && items.every((item) => item !== null && isScalar(item))
      ? where(propertyPath, operator, items)
      : undefined;

const OF_AN_ARRAY: Table<Column> = {
  eq: (column, item) => holding('has_any')(column, [item]),
  in: holding('has_any'),
  all: holding('has_all'),
};

const OF_ONE_ROW: Table<Relation> = {
  eq: ({ propertyPath }, value) => (value === null ? not(some(propertyPath, true)) : undefined),
};

const OF_MANY_ROWS: Table<Relation> = {
  elemMatch: ({ propertyPath, inverseEntityMetadata }, condition: Condition) =>
    some(propertyPath, translate(condition, inverseEntityMetadata)),
  size: ({ propertyPath }, size) => where(`${propertyPath}__count`, '=', size),
};

const isToMany = (relation: Relation): boolean => relation.isOneToMany || relation.isManyToMany;
const isJson = ({ type }: Column): boolean => String(type).includes('json');

/** Throws if no tree is known to pass the same rows. */
export function translate(condition: Condition, entity: EntityMetadata): Test {
  const { operator, value, field } = condition;
  if (Object.hasOwn(NEGATIONS, operator)) {
    return not(translate({ operator: NEGATIONS[operator], value, field }, entity));
  }
  const test =
    typeof field === 'string'
      ? onPath(field, condition, entity)
      : GROUPS[operator]?.((value as Condition[]).map((each) => translate(each, entity)));
  if (test !== undefined) return test;
  const subject = typeof field === 'string' ? `${entity.name}.${field}` : entity.name;
  throw new Error(`A CASL rule uses $${operator} on ${subject} in a way that has no equal in SQL.`);
}

function onPath(path: string, condition: Condition, entity: EntityMetadata): Test | undefined {
  const { operator, value } = condition;
  const apply = <Subject>(table: Table<Subject>, subject: Subject): Test | undefined =>
    Object.hasOwn(table, operator) ? table[operator](subject, value as never) : undefined;

  const crossed = entity.relations.find(({ propertyPath }) => path.startsWith(`${propertyPath}.`));
  if (crossed) {
    const { propertyPath, inverseEntityMetadata } = crossed;
    const rest = onPath(path.slice(propertyPath.length + 1), condition, inverseEntityMetadata);
    if (rest === undefined) return undefined;
    // What is behind a missing row is `undefined`, and CASL takes that to be below everything.
    const passesMissing = !isToMany(crossed) && ['lt', 'lte'].includes(operator);
    return any([some(propertyPath, rest), passesMissing && not(some(propertyPath, true))]);
  }
  const relation = entity.findRelationWithPropertyPath(path);
  if (relation) return apply(isToMany(relation) ? OF_MANY_ROWS : OF_ONE_ROW, relation);
  const column = entity.findColumnWithPropertyPathStrict(path);
  if (!column || isJson(column)) return undefined;
  return apply(
    column.isArray || column.type === 'simple-array' ? OF_AN_ARRAY : OF_A_COLUMN,
    column,
  );
}
