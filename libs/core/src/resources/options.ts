import type { SqlFragment } from '../extend/fragment.js';
import type { Awaitable, QueryContext } from '../extend/providers.js';
import type { AggregationSpec, Expression, FieldUse, Label } from '../wire/index.js';

/** A setting, or a function that gives it for each request. */
export type PerUser<T, User = unknown> = T | ((context: QueryContext<User>) => Awaitable<T>);

/**
 * Says of a field that it is an amount of money.
 *
 * @example { currency: 'currencyCode', minorUnits: true }
 */
export interface MoneyRule {
  /** The path that names the amount's currency, such as `currencyCode` or `shop.currency`. */
  currency: string;
  /** Set if it is stored in that currency's smallest unit: 1050 is 10.50 EUR, or 1050 JPY. */
  minorUnits?: boolean;
}

/** Fields are named by their property or by their public name. */
export interface ResourceRules<User = unknown> {
  /** In URLs. Default: the entity's name in kebab-case. */
  name?: string;
  /** What one row is, for an assistant and for the comments of a generated client. */
  description?: string;
  /**
   * The fields and named measures that clients may name. Default `'*'`: the columns that are no
   * secrets, the relations to other resources, and the computed fields and named measures.
   */
  fields?: PerUser<'*' | readonly string[], User>;
  exclude?: PerUser<readonly string[], User>;
  /** Restricts fields to some uses. A field that is not listed has them all. */
  uses?: PerUser<Readonly<Record<string, readonly FieldUse[] | undefined>>, User>;
  /** What text and ordering operators compare when a path ends at a relation to this resource. */
  lookup?: Expression;
  computed?: Readonly<Record<string, Expression | SqlFragment>>;
  /** The paths that a `search` looks in. Default: the lookup. */
  search?: readonly string[];
  /**
   * Measures and formulas that clients ask for by name. They may use hidden fields and each other.
   *
   * @example { spend: { type: 'sum', field: 'cost' } }
   */
  measures?: Readonly<Record<string, AggregationSpec>>;
  /**
   * What fields and named measures mean, and how to show them. `meta` passes it on.
   *
   * @example { spend: { label: 'Spend', format: { style: 'currency', currency: 'EUR' } } }
   */
  labels?: Readonly<Record<string, Label>>;
  /**
   * The fields that are amounts of money. A sum or a statistic over several currencies is null.
   *
   * @example { total: { currency: 'currencyCode', minorUnits: true } }
   */
  money?: Readonly<Record<string, MoneyRule>>;
  scope?: (context: QueryContext<User>) => Awaitable<unknown>;
  /**
   * To-one relations that keep their key when the related row is soft-deleted, so that a ticket
   * still counts under its former service. That row's other fields stay null.
   */
  keepForeignKeys?: readonly string[];
  /** With `false`, the resource is reached only through relations and from code. */
  endpoint?: boolean;
  /** With `false`, the module serves aggregations of this resource, but not its rows. */
  rows?: boolean;
}

export interface Rules extends ResourceRules {
  /** The fields that are hidden beside those of `exclude`, since the scope's own rules say so. */
  denied?: (context: QueryContext) => Awaitable<readonly string[]>;
}

export type Naming = 'snake_case' | ((property: string) => string);
