import type { AggregationRequest, AggregationSpec, FilterTree, GroupPage } from '@lib/core';
import type { Dotted, ValueAt } from './path.js';
import type { Annotated, KeysOf, SpecsOf } from './request.js';
import type { Declared, Duration, KeyOf, KindOf, Percents, Target } from './schema.js';

interface JsonByKind<T> {
  unknown: unknown;
  instant: string;
  string: string;
  text: string;
  uuid: string;
  date: string;
  time: string;
  digits: string;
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
export type JsonOrNull<T> = null extends T
  ? Json<T> | null
  : KindOf<T> extends 'one' | 'many'
    ? Json<T> | null
    : Json<T>;

/**
 * A measured `string` may be a decimal, which an answer holds as a number whenever that loses no
 * digit.
 */
type Measured<T> = KindOf<T> extends 'string' ? number | string : Json<T>;
type Sum<T> =
  KindOf<T> extends 'number' ? (bigint extends T ? number | string : number) : Measured<T>;
type Mean<T> = KindOf<T> extends 'duration' | 'instant' | 'date' | 'unknown' ? Json<T> : number;

type Percentile<T, Spec> = Spec extends { continuous: false } ? Measured<T> : Mean<T>;

type Results<T, Spec> = Record<'sum' | 'bit_and' | 'bit_or' | 'bit_xor', Sum<T>> &
  Record<'average' | 'avg', Mean<T>> &
  Record<'minimum' | 'min' | 'maximum' | 'max' | 'first' | 'last', Measured<T>> &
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

/** The mean of decimals is a float. */
type Derived<Type, T> = Type extends 'moving_average' ? (string extends T ? number : T) : T;

type Result<
  Root,
  Options,
  Specs extends Record<string, AggregationSpec>,
  Name extends keyof Specs,
> = Specs[Name] extends {
  type: infer Type extends 'running_total' | 'previous' | 'moving_average';
  of: infer Of extends keyof Specs;
}
  ? Derived<Type, Result<Root, Options, Omit<Specs, Name>, Exclude<Of, Name>>> | null
  : ResultOf<
      Specs[Name],
      Results<
        Specs[Name] extends { field: infer P extends string } ? ValueAt<Root, Options, P> : unknown,
        Specs[Name]
      > &
        Declared<Options, 'aggregations'> &
        Declared<Options, 'measures'>
    >;

type PercentParts<Specs, Options> = {
  [
    Name in keyof Specs & string as Specs[Name] extends { type: Percents<Options> }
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

type DrillDown<R extends AggregationRequest> = { _other?: KeysOf<R> } & (R extends {
  timeline: object;
}
  ? { _filters: Partial<Record<keyof SpecsOf<R>, FilterTree>> }
  : { _filter: FilterTree });

type Marks<R extends AggregationRequest> = (Has<R, 'totals'> extends true
  ? { _total?: KeysOf<R>[] }
  : unknown) &
  (R extends { drill_down: true } ? DrillDown<R> : unknown);

/** Makes an editor show the row itself, not the names of the types that made it. */
export type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

type KeyValue<Root, Options, R, Key extends string> = [R, Key] extends [
  { timeline: object },
  'time',
]
  ? Date
  : ValueAt<Root, Options, Key>;

type ResultColumns<Root, Options, R extends AggregationRequest> = {
  [Name in keyof SpecsOf<R>]: Result<Root, Options, SpecsOf<R>, Name>;
} & PercentParts<SpecsOf<R>, Options>;

type Row<Root, Options, R extends AggregationRequest> = Flat<
  {
    [Key in KeysOf<R>]: JsonOrNull<KeyValue<Root, Options, R, Key>> | ExtraKeyValues<R>;
  } & ResultColumns<Root, Options, R> &
    Marks<R>
>;

/** A relation that was a key is only its key in the next stage. */
type AsField<T> = KindOf<T> extends 'one' | 'many' ? JsonOrNull<T> : T;

/** A result that may be a decimal's digits is still a number to measure. */
type AsNumber<T> = number extends T ? Exclude<T, string> : T;

/** The fields of the stage after `R`: its keys and results, whichever separators spelled them. */
export type StageFields<Root, Options, R extends AggregationRequest> = {
  [Key in KeysOf<R> as Dotted<Key>]: AsField<KeyValue<Root, Options, R, Key>>;
} & {
  [Name in keyof ResultColumns<Root, Options, R> & string as Dotted<Name>]: AsNumber<
    ResultColumns<Root, Options, R>[Name]
  >;
};

/** Named measures belong to the resource, and so to the first stage alone. */
export type StageOptions<Options> = Omit<Options, 'measures' | 'percents'>;

/** One object without keys, a list of rows with them, or a page of those, by the last stage. */
export type Answer<Root, Options, R extends AggregationRequest> = R extends {
  then: infer Next extends AggregationRequest;
}
  ? Answer<StageFields<Annotated<Root, R>, Options, R>, StageOptions<Options>, Next>
  : [KeysOf<R>] extends [never]
    ? Row<Annotated<Root, R>, Options, R>
    : R extends { page: object }
      ? GroupPage<Row<Annotated<Root, R>, Options, R>>
      : Row<Annotated<Root, R>, Options, R>[];
