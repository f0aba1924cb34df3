import type { Operators, OuterValue, QueryValue } from '@lib/core';
import type { Declared, Duration, KeyOf, KindOf, Target } from './schema.js';

declare const valueType: unique symbol;

/**
 * A value of type `T` that the server works out: a function's result, another field of the row or
 * of the row outside, or the answer of another query.
 *
 * @example const yesterday: Computed<Date> = ago({ days: 1 });
 */
export type Computed<T> = (
  { func: string; kwargs?: object } | { field: string } | OuterValue | QueryValue
) & { readonly [valueType]: T };

/**
 * The only result of another query. Unlike other computed values, it is an expression too.
 *
 * @example query({ annotations: { rate: resultOf(rateOfTheDay) }, … })
 */
export type ComputedResult<T> = QueryValue & { readonly [valueType]: T };

/**
 * The values of another query's key, for `in` and `not_in`.
 *
 * @example where('assigned_to', 'in', keysOf(busiestAuthors))
 */
export type ComputedList<T> = QueryValue & { readonly [valueType]: readonly T[] };

type Numeric = number | bigint | `${number}`;

/** A key past 2^53 can only be given by its digits. */
type Key<Entity> = number extends KeyOf<Entity> ? KeyOf<Entity> | Numeric : KeyOf<Entity>;

interface Literals<T> {
  unknown: NonNullable<unknown>;
  instant: Date | string | Computed<Date | string>;
  string: string | Computed<string | number | Date>;
  text: string | Computed<string>;
  uuid: string | Computed<string>;
  date: Date | string | Computed<Date | string>;
  time: string | Computed<string>;
  digits: Numeric | Computed<number | bigint | string>;
  enum: `${T & string}` | T | Computed<T>;
  number: Numeric | Computed<number | bigint | string>;
  duration: Duration | number | Computed<T | Duration>;
  boolean: boolean | Computed<boolean>;
  array: never;
  json: never;
  one: Key<T> | Computed<KeyOf<T> | T>;
  many: Key<Target<T>> | Computed<KeyOf<Target<T>> | Target<T>>;
}

/** The operators that take a value of this shape, each with these arguments. */
type Taking<Shape extends keyof Operators, Arguments> = Record<Operators[Shape], Arguments>;

type Equality<V> = Taking<'value', [value: V | null]> &
  Taking<'list', [values: readonly (V | null)[] | ComputedList<V>]>;
type Order<V> = Taking<'bound', [value: V]> & Taking<'range', [range: readonly [V, V]]>;
type Text = Taking<'text', [text: string | Computed<string>]>;
type Holds<Item> = Taking<'item', [item: Item]> & Taking<'items', [items: readonly Item[]]>;
type Me = Taking<'nothing', []>;

/** On a relation, the text and ordering operators compare the target's lookup field. */
type OnRelation<V> = Equality<V> & Me & Text & Order<string | number | Date>;

interface OperatorsByKind<T, V> {
  unknown: Equality<V> & Order<V> & Text & Me & Holds<V>;
  instant: Equality<V> & Order<V>;
  string: Equality<V> & Order<V | number | Date> & Text & Me;
  text: Equality<V> & Order<V> & Text & Me;
  uuid: Equality<V> & Order<V> & Text & Me;
  date: Equality<V> & Order<V>;
  time: Equality<V> & Order<V>;
  digits: Equality<V> & Order<V> & Text & Me;
  enum: Equality<V> & Order<V> & Text;
  number: Equality<V> & Order<V> & Text & Me;
  duration: Equality<V> & Order<V>;
  boolean: Equality<V>;
  array: Holds<Target<T>> & Taking<'value', [value: null]>;
  json: unknown;
  one: OnRelation<V>;
  many: OnRelation<V>;
}

declare const takenKinds: unique symbol;

/**
 * An operator of the application's as the server describes it: it takes these kinds of field, and
 * only the server knows what value.
 *
 * @example
 * interface Server { operators: { has_bits: OperatorFor<'number'> } }
 */
export interface OperatorFor<Kinds> {
  readonly [takenKinds]: Kinds;
}

type Takes<Declaration, Kind> =
  Declaration extends OperatorFor<infer Kinds>
    ? Kind extends Kinds | 'string' | 'unknown'
      ? true
      : false
    : true;

type Own<Values, Kind> = {
  [K in keyof Values as true extends Takes<Values[K], Kind> ? K : never]: [Values[K]] extends [void]
    ? []
    : [Values[K]] extends [OperatorFor<unknown>]
      ? [value?: unknown]
      : [value: Values[K]];
};

/** The operators for a value of type `T`, each with the arguments that follow it. */
export type OperatorsFor<T, Options> = OperatorsByKind<
  T,
  Literals<NonNullable<T>>[KindOf<T>]
>[KindOf<T>] &
  Taking<'flag', [] | [isNull: boolean]> &
  Own<Declared<Options, 'operators'>, KindOf<T>>;
