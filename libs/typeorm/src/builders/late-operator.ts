import {
  type DataSource,
  type FindOperator,
  type ObjectLiteral,
  type QueryBuilder,
  Raw,
} from 'typeorm';

/**
 * Makes a condition once the builder is known. `path` is `Alias.property` in a SELECT, and the bare
 * property in an UPDATE or DELETE.
 */
export type Late = (builder: QueryBuilder<ObjectLiteral>, path: string) => FindOperator<unknown>;

/** The method through which every builder turns a find operator into SQL. */
interface Translator {
  getWherePredicateCondition: (
    this: QueryBuilder<ObjectLiteral>,
    path: string,
    value: unknown,
  ) => unknown;
}

const operators = new WeakMap<object, Late>();
const extended = new WeakSet<object>();

/**
 * A find operator that is told which builder it ends up in. TypeORM tells `Raw` only an alias, and
 * the related tables of a filter depend on the builder's data source: with a schema for each
 * tenant, a guess would read another tenant's rows.
 */
export function lateOperator(dataSource: DataSource, late: Late): FindOperator<unknown> {
  if (!extended.has(dataSource)) extend(dataSource);
  const operator = Raw(() => {
    throw new Error('This filter.where has been copied, or given to another copy of TypeORM.');
  });
  operators.set(operator, late);
  return operator;
}

/** TypeORM has no hook for this, so the method is wrapped. Other values pass through untouched. */
function extend(dataSource: DataSource): void {
  extended.add(dataSource);
  let owner = dataSource.createQueryBuilder() as unknown as Translator;
  while (!Object.hasOwn(owner, 'getWherePredicateCondition')) {
    owner = Object.getPrototypeOf(owner) as Translator;
  }
  if (extended.has(owner)) return;
  extended.add(owner);
  const original = owner.getWherePredicateCondition;
  owner.getWherePredicateCondition = function (path, value) {
    const late = operators.get(value as object);
    return original.call(this, path, late ? late(this, path) : value);
  };
}
