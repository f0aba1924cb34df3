import type { AggregationRequest, AggregationSpec, FilterTree, GroupPage } from '@lib/core';
import type { MeasuredOptions, MeasuredRoot } from './measured.js';
import type { Dotted, ValueAt } from './path.js';
import type { BuiltIn, KeysOf, NamedMeasure, SpecsOf } from './request.js';
import type {
  Annotated,
  Declared,
  Duration,
  IsMoney,
  KeyOf,
  KindOf,
  Percents,
  Plain,
  Target,
} from './schema.js';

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
  number: T extends bigint ? number | string : Plain<T>;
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

type Counting = 'count' | 'distinct' | 'regr_count';

/** `Own` are the application's types of measure, and `Named` the resource's named measures. */
type ValueOf<Type, Table, Own, Named> = Type extends keyof Own
  ? Own[Type]
  : Type extends keyof Table
    ? Table[Type]
    : Type extends BuiltIn
      ? number
      : Type extends keyof Named
        ? Named[Type]
        : number;

type FieldOf<Root, Options, Spec> = Spec extends { field: infer P extends string }
  ? ValueAt<Root, Options, P>
  : unknown;

/** A `default` stands for no rows, and not for amounts in several currencies. */
type NullOf<Spec, Measured> = Spec extends { default: NonNullable<unknown> }
  ? IsMoney<Measured> extends true
    ? null
    : never
  : null;

type ResultOf<
  Root,
  Options,
  Spec extends { type: string },
  Field = FieldOf<Root, Options, Spec>,
  Value = ValueOf<
    Spec['type'],
    Results<Field, Spec>,
    Declared<Options, 'aggregations'>,
    Declared<Options, 'measures'>
  >,
> = Spec['type'] extends Counting
  ? number
  : Plain<Value> | NullOf<Spec, Spec extends { field: string } ? Field : Value>;

/** The mean of decimals is a float. */
type Derived<Type, T> = Type extends 'moving_average' ? (string extends T ? number : T) : T;

type Result<
  Root,
  Options,
  R,
  Specs extends Record<string, AggregationSpec>,
  Name extends keyof Specs,
> = Specs[Name] extends {
  type: infer Type extends 'running_total' | 'previous' | 'moving_average';
  of: infer Of extends keyof Specs;
}
  ? Derived<Type, Result<Root, Options, R, Omit<Specs, Name>, Exclude<Of, Name>>> | null
  : ResultOf<
      MeasuredRoot<Root, Options, R, Specs[Name]>,
      MeasuredOptions<Options, Specs[Name]>,
      Specs[Name]
    >;

type PercentParts<Specs, Options> = {
  [
    Name in keyof Specs & string as Specs[Name] extends {
      type: Percents<MeasuredOptions<Options, Specs[Name]>>;
    }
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

/** The names of the measures that are like `Shape`. */
type NamesLike<Specs, Shape> = {
  [Name in keyof Specs]: Specs[Name] extends Shape ? Name : never;
}[keyof Specs];

/** The measures that may take other rows than those of their group. */
type Narrowed<Options, R extends AggregationRequest> = R['aggregations'] extends readonly string[]
  ? keyof SpecsOf<R>
  : NamesLike<
      SpecsOf<R>,
      { filter: object } | { resource: string } | { type: NamedMeasure<Options> }
    >;

type Trees<Names extends PropertyKey, Sure extends PropertyKey = never> = Flat<
  Partial<Record<Exclude<Names, Sure>, FilterTree>> & Record<Sure, FilterTree>
>;

type DrillDown<Options, R extends AggregationRequest> = { _other?: KeysOf<R> } & (R extends {
  timeline: object;
}
  ? { _filters: Trees<keyof SpecsOf<R>> }
  : [Narrowed<Options, R>] extends [never]
    ? { _filter: FilterTree; _filters?: Trees<keyof SpecsOf<R>> }
    : { _filter: FilterTree; _filters: Trees<keyof SpecsOf<R>, Narrowed<Options, R>> });

type Marks<Options, R extends AggregationRequest> = (Has<R, 'totals'> extends true
  ? { _total?: KeysOf<R>[] }
  : unknown) &
  (R extends { drill_down: true } ? DrillDown<Options, R> : unknown);

/** Makes an editor show the row itself, not the names of the types that made it. */
export type Flat<T> = { -readonly [K in keyof T]: T[K] } & {};

/** Another resource may have null for a key that the root always has. */
type KeyValue<Root, Options, R extends AggregationRequest, Key extends string> = [R, Key] extends [
  { timeline: object },
  'time',
]
  ? Date
  : | ValueAt<Root, Options, Key>
    | ([NamesLike<SpecsOf<R>, { resource: string }>] extends [never] ? never : null);

type ResultColumns<Root, Options, R extends AggregationRequest> = {
  [Name in keyof SpecsOf<R>]: Result<Root, Options, R, SpecsOf<R>, Name>;
} & PercentParts<SpecsOf<R>, Options>;

type Row<Root, Options, R extends AggregationRequest> = Flat<
  {
    [Key in KeysOf<R>]: JsonOrNull<KeyValue<Root, Options, R, Key>> | ExtraKeyValues<R>;
  } & ResultColumns<Root, Options, R> &
    Marks<Options, R>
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
