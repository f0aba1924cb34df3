// Every use of a member that TypeORM keeps private or does not promise to keep. Most of them are in
// a builder's `expressionMap`, which is the statement before it is written. `proofs.ts` tries them
// at start, and ESLint keeps them out of other files.
import {
  type DataSource,
  type EntityMetadata,
  EntitySchema,
  type FindOperator,
  type ObjectLiteral,
  type QueryBuilder,
  type QueryRunner,
  Raw,
  type SelectQueryBuilder,
} from 'typeorm';

type Builder = QueryBuilder<ObjectLiteral>;
export type Select = SelectQueryBuilder<ObjectLiteral>;

/** SQL that can go into a query builder. */
export interface Embedded {
  readonly text: string;
  readonly parameters: ObjectLiteral;
}

interface Protected {
  readonly parentQueryBuilder?: Builder;
  readonly queryRunner?: QueryRunner;
  /** Turns a find operator into SQL. */
  getWherePredicateCondition: (this: Builder, path: string, value: unknown) => unknown;
}

const opened = (builder: Builder) => builder as unknown as Protected;

/** The connection that a builder was made on, if it is not to take one from the pool. */
export const queryRunnerOf = (builder: Builder) => opened(builder).queryRunner;

/** The builder whose statement this one's conditions go into: itself, outside `Brackets`. */
export function ownerOf(builder: Builder): Builder {
  const parent = opened(builder).parentQueryBuilder;
  const isBracket = parent?.expressionMap.mainAlias === builder.expressionMap.mainAlias;
  return parent && isBracket ? ownerOf(parent) : builder;
}

export const entityOf = ({ expressionMap: { mainAlias } }: Builder): EntityMetadata | undefined =>
  mainAlias?.hasMetadata ? mainAlias.metadata : undefined;

export const hasCacheId = ({ expressionMap }: Builder) => !!expressionMap.cacheId;
export const includesDeleted = ({ expressionMap }: Builder) => expressionMap.withDeleted;
export const loadsRelationsApart = ({ expressionMap }: Builder) =>
  expressionMap.relationLoadStrategy === 'query';

/** Without an `orderBy`, this is the order that the entity declares. */
export const orderOf = ({ expressionMap }: Builder) => expressionMap.allOrderBys;
export const selectsOf = ({ expressionMap }: Builder) => expressionMap.selects;

export function unselect({ expressionMap: map }: Builder, names: readonly string[]): void {
  map.selects = map.selects.filter(({ aliasName = '' }) => !names.includes(aliasName));
}

/** What a builder has in its FROM and its joins. A joined relation starts at `parent`. */
export function aliasesOf({ expressionMap: map }: Builder) {
  return map.aliases.map((alias) => ({
    alias: alias.name,
    entity: alias.hasMetadata ? alias.metadata : undefined,
    parent: map.joinAttributes.find((join) => join.alias.name === alias.name)?.parentAlias,
  }));
}

/**
 * The further statements that load a relation's ids or, before TypeORM 1, count its rows. TypeORM
 * hands the builder of each to its `hook`.
 */
export function sideQueriesOf({ expressionMap: map }: Builder) {
  const counts = (map as unknown as { relationCountAttributes?: [] }).relationCountAttributes ?? [];
  return [...map.relationIdAttributes, ...counts].map((query) => ({
    relation: query.relation,
    hook: query.queryBuilderFactory,
    setHook: (hook: (loader: Select) => Select) => (query.queryBuilderFactory = hook),
  }));
}

/**
 * Adds a condition to the ON of the join with this alias, or else to the WHERE. Unlike `andWhere`,
 * it brackets the caller's conditions, and outlasts a later `where` or `orWhere`.
 */
export function restrict(builder: Builder, { text, parameters }: Embedded, alias?: string): void {
  const { expressionMap: map } = builder;
  const after = (earlier?: string): string => (earlier ? `(${earlier}) AND ${text}` : text);
  const join = map.joinAttributes.find((each) => each.alias.name === alias);
  if (join) join.condition = after(join.condition);
  else map.extraAppendedAndWhereCondition = after(map.extraAppendedAndWhereCondition);
  builder.setParameters(parameters);
}

/** How TypeORM keeps a WHERE: as SQL, as clauses, as clauses in brackets, or as a comparison. */
type Condition =
  | string
  | readonly { type: string; condition: Condition }[]
  | { operator: string; condition?: Condition };

/** Whether the builder's own WHERE passes every row, given the pieces of SQL that do. */
export function keepsEveryRow(builder: Builder, isAlwaysTrue: (sql: string) => boolean): boolean {
  function holds(condition: Condition): boolean {
    if (typeof condition === 'string') return isAlwaysTrue(condition);
    if ('operator' in condition) {
      return condition.operator === 'brackets' && holds(condition.condition ?? []);
    }
    // AND binds more tightly, so each OR starts an alternative.
    const alternatives: Condition[][] = [[]];
    condition.forEach((clause, index) => {
      if (index > 0 && clause.type === 'or') alternatives.push([]);
      alternatives[alternatives.length - 1].push(clause.condition);
    });
    return alternatives.some((parts) => parts.every(holds));
  }
  return holds(builder.expressionMap.wheres);
}

/** Whether a condition or a join may leave out some rows of the builder's entity. */
export function choosesRows({ expressionMap: map }: Builder): boolean {
  const clauses = [map.wheres, map.havings, map.extraAppendedAndWhereCondition];
  return map.aliases.length > 1 || clauses.some((clause) => clause.length > 0);
}

/** Whether the builder gives only some of its rows, which its order chooses. */
export function takesPart({ expressionMap: map }: Builder): boolean {
  const bounds = [map.skip, map.take, map.limit, map.offset];
  return bounds.some((bound) => typeof bound === 'number') || map.selectDistinctOn.length > 0;
}

/** A copy without a lock, a comment or brackets, to go into another statement. */
export function bareCopyOf(builder: Select): Select {
  const copy = builder.clone();
  const bare = { lockMode: undefined, onLocked: undefined, comment: undefined, subQuery: false };
  Object.assign(copy.expressionMap, bare);
  return copy;
}

/** Adds `property = sql` to an update. Its public `set` would replace the other values. */
export function addValue({ expressionMap: map }: Builder, property: string, sql: string): void {
  const added = (values: ObjectLiteral | undefined, [name, ...rest]: string[]): ObjectLiteral => ({
    ...values,
    [name]: rest.length ? added(values?.[name] as ObjectLiteral, rest) : () => sql,
  });
  // Until `set` is called, `update(entity)` has the entity or its name in the place of the values.
  const hasValues = typeof map.valuesSet === 'object' && !(map.valuesSet instanceof EntitySchema);
  map.valuesSet = added(hasValues ? map.valuesSet : undefined, property.split('.'));
}

/** `path` is `Alias.property` in a SELECT, and the bare property in an UPDATE or DELETE. */
type Late = (builder: Builder, path: string) => FindOperator<unknown>;

const lateOperators = new WeakMap<object, Late>();
const patched = new WeakSet<object>();

/**
 * A find operator that is made once its builder is known. TypeORM tells `Raw` only an alias, and a
 * filter needs the builder: with a schema for each tenant, its data source says whose related
 * tables to read. If the patch is passed by, the operator throws rather than lose the filter.
 */
export function lateOperator(dataSource: DataSource, late: Late): FindOperator<unknown> {
  if (!patched.has(dataSource)) patchFindOperators(dataSource);
  const operator = Raw(() => {
    throw new Error('This filter.where has been copied, or given to another copy of TypeORM.');
  });
  lateOperators.set(operator, late);
  return operator;
}

/** On the prototype, since a repository makes its builders itself. Other values pass untouched. */
function patchFindOperators(dataSource: DataSource): void {
  patched.add(dataSource);
  let owner = opened(dataSource.createQueryBuilder());
  while (!Object.hasOwn(owner, 'getWherePredicateCondition')) {
    owner = Object.getPrototypeOf(owner) as Protected;
  }
  if (patched.has(owner)) return;
  patched.add(owner);
  const original = owner.getWherePredicateCondition;
  owner.getWherePredicateCondition = function (path, value) {
    const late = lateOperators.get(value as object);
    return original.call(this, path, late ? late(this, path) : value);
  };
}
