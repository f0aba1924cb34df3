import type { AggregationRequest, FilterTree } from '@lib/core';
import type { ValueAt } from './path.js';
import type { Annotated, KeysOf } from './request.js';
import type { Declared, Duration, KeyOf, KindOf, Target } from './schema.js';

interface JsonByKind<T> {
  unknown: unknown;
  instant: string;
  string: string;
  enum: T;
  number: T extends bigint ? number | string : T;
  duration: Duration;
  boolean: boolean;
  array: T;
  json: T;
  one: KeyOf<T>;
  many: KeyOf<Target<T>>;
}

/** A field's value as an answer holds it. */
type Json<T> = JsonByKind<NonNullable<T>>[KindOf<T>];
/** A relation is null wherever its row is deleted or out of scope. */
type JsonOrNull<T> = null extends T
  ? Json<T> | null
  : KindOf<T> extends 'one' | 'many'
    ? Json<T> | null
    : Json<T>;

/** A measured `string` may be a decimal, which an answer holds as a number whenever that loses no digit. */
type Measured<T> = KindOf<T> extends 'string' ? number | string : Json<T>;
type Sum<T> =
  KindOf<T> extends 'number' ? (bigint extends T ? number | string : number) : Measured<T>;
type Mean<T> = KindOf<T> extends 'duration' | 'instant' | 'unknown' ? Json<T> : number;

type Percentile<T, Spec> = Spec extends { continuous: false } ? Measured<T> : Mean<T>;

type Results<T, Spec> = Record<'sum' | 'bit_and' | 'bit_or' | 'bit_xor', Sum<T>> &
  Record<'average' | 'avg', Mean<T>> &
  Record<'minimum' | 'min' | 'maximum' | 'max', Measured<T>> &
  Record<'bool_and' | 'bool_or', boolean> &
  Record<
    'array_agg' | 'jsonb_agg',
    Spec extends { fields: unknown }
      ? unknown[][]
      : (Measured<T> | (null extends T ? null : never))[]
  > & {
    percentile: Spec extends { percentile: readonly number[] }
      ? Percentile<T, Spec>[]
      : Percentile<T, Spec>;
    median: Percentile<T, Spec>;
    string_agg: string;
    formula: unknown;
  };

type ResultOf<Spec extends { type: string }, Table> = Spec['type'] extends
  'count' | 'distinct' | 'regr_count'
  ? number
  : | (Spec['type'] extends keyof Table ? Table[Spec['type']] : number)
    | (Spec extends { default: NonNullable<unknown> } ? never : null);

type Result<
  Root,
  Options,
  Specs extends AggregationRequest['aggregations'],
  Name extends keyof Specs,
> = Specs[Name] extends {
  type: 'running_total' | 'previous' | 'moving_average';
  of: infer Of extends keyof Specs;
}
  ? Result<Root, Options, Omit<Specs, Name>, Exclude<Of, Name>> | null
  : ResultOf<
      Specs[Name],
      Results<
        Specs[Name] extends { field: infer P extends string } ? ValueAt<Root, Options, P> : unknown,
        Specs[Name]
      > &
        Declared<Options, 'aggregations'>
    >;

type PercentParts<Specs> = {
  [
    Name in keyof Specs & string as Specs[Name] extends { type: 'percent' }
      ? `${Name}_${'numerator' | 'denominator'}`
      : never
  ]: number;
};

/** Whether a setting is there and may be on. */
type Has<Request, Setting extends string> = Setting extends keyof Request
  ? Request[Setting] extends false | undefined
    ? false
    : true
  : false;

type ExtraKeyValues<R extends AggregationRequest> =
  | (Has<R, 'totals'> extends true ? null : never)
  | (Has<R['limit'], 'show_other'> extends true ? string : never);

type Marks<R> = (Has<R, 'totals'> extends true ? { _total?: KeysOf<R>[] } : unknown) &
  (R extends { drill_down: true } ? { _filter: FilterTree; _other?: KeysOf<R> } : unknown);

/** Makes an editor show the row itself, not the names of the types that made it. */
type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

type Row<Root, Options, R extends AggregationRequest> = Flat<
  { [Key in KeysOf<R>]: JsonOrNull<ValueAt<Root, Options, Key>> | ExtraKeyValues<R> } & {
    [Name in keyof R['aggregations']]: Result<Root, Options, R['aggregations'], Name>;
  } & PercentParts<R['aggregations']> &
    Marks<R>
>;

/** One object without keys, a list of rows with them. */
export type Answer<Root, Options, R extends AggregationRequest> = [KeysOf<R>] extends [never]
  ? Row<Annotated<Root, R>, Options, R>
  : Row<Annotated<Root, R>, Options, R>[];
