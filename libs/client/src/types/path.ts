// A path is checked by walking it. Listing every path instead would never end, as entities refer to
// each other.
import type { BucketUnit, TimeUnit } from '@lib/core';
import type { FieldsOf, KindOf, StringOf, Target } from './schema.js';

type DatePart =
  | TimeUnit
  | 'iso_year'
  | 'week_day'
  | 'iso_week_day'
  | 'day_of_year'
  | 'dow'
  | 'doy'
  | 'isodow'
  | 'isoyear'
  | 'epoch'
  | 'timezone'
  | 'timezone_hour'
  | 'timezone_minute';

type Truncation<T> = Record<BucketUnit, T>;
/** The parts that have a fraction are decimals. */
type Parts<Names extends string, Options> = {
  [Name in Names]: [Name, Options] extends [
    'epoch' | 'seconds' | 'milliseconds',
    { exactNumbersAsStrings: true },
  ]
    ? StringOf<'digits'>
    : number;
};
type Clock = 'epoch' | 'hour' | 'minute' | 'second';
type DateSteps<T, Options> = Parts<DatePart, Options> & {
  date: StringOf<'date'>;
  time: StringOf<'time'>;
  trunc: Truncation<T>;
};
type TextSteps = Record<'lower' | 'upper' | 'trim', string> & { length: number };
type NumberSteps = Record<'abs' | 'round' | 'floor' | 'ceil', number>;
type OrNull<Fields> = { [K in keyof Fields]: Fields[K] | null };

/** Without an `id` this may be an interface for a JSON column, whose keys keep their spelling. */
type Related<T, Options> = OrNull<
  'id' extends keyof T
    ? FieldsOf<T, Options>
    : FieldsOf<T, Options> & Omit<T, keyof FieldsOf<T, Options>>
>;

/** The segments that may follow a value, and the type that each leads to. */
interface StepsByKind<T, Options> {
  unknown: Record<string, unknown>;
  instant: DateSteps<Date, Options>;
  string: TextSteps & NumberSteps & DateSteps<string, Options>;
  text: TextSteps;
  uuid: object;
  date: Omit<DateSteps<T, object>, 'time'>;
  time: Parts<Clock | 'milliseconds' | 'microseconds', Options>;
  digits: Record<keyof NumberSteps, T>;
  enum: TextSteps;
  number: NumberSteps;
  duration: Parts<Clock | 'day' | 'seconds', Options>;
  boolean: object;
  array: { each: Target<T> | null };
  json: [keyof T] extends [never] ? Record<string, unknown> : OrNull<Required<T>>;
  one: Related<T, Options>;
  many: Related<Target<T>, Options> & Omit<{ count: number }, keyof Target<T>>;
}

type Steps<T, Options> = [NonNullable<T>] extends [Truncation<unknown>]
  ? unknown extends T
    ? Record<string, unknown>
    : NonNullable<T>
  : StepsByKind<NonNullable<T>, Options>[KindOf<T>];

export type Dotted<P extends string> = P extends `${infer Head}__${infer Rest}`
  ? `${Head}.${Dotted<Rest>}`
  : P;

/**
 * A path's segments. One in double quotes is taken as written.
 *
 * @example Segments<'meta__"app.build"'> is ['meta', 'app.build']
 */
type Segments<P extends string> = P extends `"${infer Quoted}"${infer Rest}`
  ? [Quoted, ...(Rest extends `${'.' | '__'}${infer After}` ? Segments<After> : [])]
  : P extends `${infer Before}"${infer Rest}`
    ? Dotted<Before> extends `${infer Plain}.`
      ? [...Segments<Plain>, ...Segments<`"${Rest}`>]
      : [P]
    : Dotted<P> extends `${infer Head}.${infer Rest}`
      ? [Head, ...Segments<Rest>]
      : [P];

/**
 * A field's name can have separators in it, as `address.city` of an embedded entity has, or
 * `service.name` where it was a key of the stage before.
 */
type Walk<Fields, Options, Rest, Null = never> = Rest extends [
  infer Head extends keyof Fields,
  ...infer Tail,
]
  ? Tail extends []
    ? Fields[Head] | Null
    : Walk<
        Steps<Fields[Head], Options>,
        Options,
        Tail,
        Null | (null extends Fields[Head] ? null : never)
      >
  : Rest extends [infer Head extends string, infer Next extends string, ...infer Tail]
    ? `${Head}__${Next}` extends keyof Fields
      ? Walk<Fields, Options, [`${Head}__${Next}`, ...Tail], Null>
      : Walk<Fields, Options, [`${Head}.${Next}`, ...Tail], Null>
    : never;

type Follow<Root, Options, P extends string> = Walk<Root, Options, Segments<P>>;

/** The type at the end of a path; `never` if there is no such path. */
export type ValueAt<
  Root,
  Options,
  P extends string,
> = P extends `${string}${'.' | '__'}${'trunc' | ''}` ? never : Follow<Root, Options, P>;

/** A path without its last segment, and the separator before that segment. */
type Parent<P extends string, Done extends string = ''> = P extends `${infer Head}.${infer Rest}`
  ? Parent<Rest, `${Done}${Head}.`>
  : P extends `${infer Head}__${infer Rest}`
    ? Parent<Rest, `${Done}${Head}__`>
    : Done;

/** The paths that an editor offers, and an error lists, in place of a wrong one. */
type Suggestions<Root, Options, P extends string> =
  Parent<P> extends `${infer Before}.` | `${infer Before}__`
    ? [Follow<Root, Options, Before>] extends [never]
      ? Suggestions<Root, Options, Before>
      : `${Parent<P>}${keyof Steps<Follow<Root, Options, Before>, Options> & string}`
    : keyof Root & string;

/** As `Path`, but also `address` where the fields are `address.city` and the like. */
export type Beginning<Root, Options, P extends string> = [
  Extract<Suggestions<Root, Options, P>, `${P}${'.' | '__'}${string}`>,
] extends [never]
  ? Path<Root, Options, P>
  : P;

/** `P` itself if it is a path to a value of one of these kinds, and else a type that `P` is not. */
export type Path<Root, Options, P extends string, Kinds = string> = P extends unknown
  ? [ValueAt<Root, Options, P>] extends [never]
    ? Exclude<Suggestions<Root, Options, P>, P>
    : [Extract<KindOf<ValueAt<Root, Options, P>>, Kinds | 'unknown'>] extends [never]
      ? `a path to: ${Kinds & string}`
      : P
  : never;
