import type { AggregationRequest, AggregationSpec } from '@lib/core';
import type { FilterTree, Shift, Timeline, TopN } from '@lib/core';
import type { StageFields, StageOptions } from './answer.js';
import type { MeasuredOptions, MeasuredRoot, ResourceName } from './measured.js';
import type { Beginning, Path } from './path.js';
import type { Annotated, Declared, Percents } from './schema.js';

/** The names in a list, or in one comma-separated string. */
export type Names<List> = List extends readonly string[]
  ? List[number]
  : List extends `${infer First},${infer Rest}`
    ? First | Names<Rest>
    : List & string;

export type KeysOf<Request> =
  | (Request extends { timeline: object } ? 'time' : never)
  | (Request extends { group_by: infer Keys } ? Names<Keys> : never);

/** A list of named measures is short for a map in which each has its own name. */
export type SpecsOf<R extends AggregationRequest> = R['aggregations'] extends readonly string[]
  ? { [Name in R['aggregations'][number]]: { type: Name } }
  : Extract<R['aggregations'], Record<string, AggregationSpec>>;

type ResultsOf<Specs, Options> = {
  [Name in keyof Specs & string]:
    | Name
    | (Specs[Name] extends { type: Percents<MeasuredOptions<Options, Specs[Name]>> }
        ? `${Name}_${'numerator' | 'denominator'}`
        : never);
}[keyof Specs & string];

export type ListOf<Given, Allowed> = Given extends string
  ? [Names<Given>] extends [Allowed]
    ? Given
    : Allowed
  : readonly Allowed[];

export type PathList<Root, Options, Given> = ListOf<Given, Path<Root, Options, Names<Given>>>;

type PathIn<Root, Options, Spec, Setting extends string, Kinds = string> = Record<
  Setting,
  Spec extends Record<Setting, infer P extends string> ? Path<Root, Options, P, Kinds> : string
>;

type Numeric = 'number' | 'digits' | 'string';
type Moment = 'instant' | 'date' | 'string';
/** Only a percentile that interpolates needs values to compute with. */
type Ranked<Spec> = Spec extends { continuous: false } ? string : Numeric | Moment | 'duration';
type Regression =
  `regr_${'avgx' | 'avgy' | 'count' | 'intercept' | 'r2' | 'slope' | 'sxx' | 'sxy' | 'syy'}`;
type Field<Root, Options, Spec, Kinds = string> = PathIn<Root, Options, Spec, 'field', Kinds>;
type Pair<Root, Options, Spec> = PathIn<Root, Options, Spec, 'x', Numeric> &
  PathIn<Root, Options, Spec, 'y', Numeric>;
type Shared = Pick<AggregationSpec, 'filter' | 'default' | 'distinct' | 'index_by_group'>;
type Settings<Name extends string> = Pick<AggregationSpec, Name>;

type Measures<Root, Options, Spec> = {
  count: Partial<Field<Root, Options, Spec>>;
  percent: { additional_filter: FilterTree };
  percentile: Field<Root, Options, Spec, Ranked<Spec>> &
    Required<Settings<'percentile'>> &
    Settings<'continuous'>;
  median: Field<Root, Options, Spec, Ranked<Spec>> & Settings<'continuous'>;
  string_agg: Field<Root, Options, Spec> & Settings<'delimiter' | 'ordering'>;
  covar_pop: Pair<Root, Options, Spec> & Settings<'sample'>;
} & Record<'first' | 'last', Field<Root, Options, Spec> & Required<Settings<'ordering'>>> &
  Record<'distinct' | 'minimum' | 'min' | 'maximum' | 'max', Field<Root, Options, Spec>> &
  Record<'sum' | 'average' | 'avg', Field<Root, Options, Spec, Numeric | 'duration'>> &
  Record<'stddev' | 'variance', Field<Root, Options, Spec, Numeric> & Settings<'sample'>> &
  Record<'corr' | Regression, Pair<Root, Options, Spec>> &
  Record<'bit_and' | 'bit_or' | 'bit_xor', Field<Root, Options, Spec, Numeric>> &
  Record<
    'bool_and' | 'bool_or',
    Spec extends { condition: unknown }
      ? Settings<'condition'>
      : Field<Root, Options, Spec, 'boolean'>
  > &
  Record<
    'array_agg' | 'jsonb_agg',
    Settings<'ordering'> &
      (Spec extends { fields: infer Given }
        ? { fields: PathList<Root, Options, Given> }
        : Field<Root, Options, Spec>)
  >;

type Derived<Key, Result, Spec> = {
  formula: Required<Settings<'expression'>>;
  running_total: { of: Result };
  moving_average: { of: Result; periods: number };
} & Record<'previous' | 'change', { of: Result; periods?: number }> &
  Record<
    'share' | 'rank',
    { of: Result; within?: ListOf<Spec['within' & keyof Spec], Key>; over?: 'all' }
  >;

export type BuiltIn = keyof Measures<object, object, object> | keyof Derived<never, never, object>;

/** `Expected`, refusing the keys of `Given` that it does not have. */
export type Exactly<Expected, Given> = Expected &
  Record<Exclude<keyof Given, keyof Expected>, never>;

/** `Placed` are the settings that say which rows a measure takes, and where they go. */
type CheckedSpec<Spec, M, D, Own, Named, Placed> = Spec extends { type: infer Type }
  ? Type extends keyof Own
    ? Spec
    : Type extends keyof M
      ? Exactly<{ type: Type } & M[Type] & Shared & Placed, Spec>
      : Type extends keyof D
        ? Exactly<{ type: Type } & D[Type], Spec>
        : Type extends Named
          ? Exactly<{ type: Type } & Settings<'filter' | 'default'> & Placed, Spec>
          : { type: keyof M | keyof D | keyof Own | Named }
  : AggregationSpec;

/** The settings that place a measure's rows, which only a timeline allows. */
type Placement<Root, Options, R, Spec> = R extends { timeline: object }
  ? { shift?: Exactly<Shift, Spec['shift' & keyof Spec]> } & (Spec extends {
      active: readonly [infer Start extends string, infer End extends string];
    }
      ? { active: readonly [Path<Root, Options, Start, Moment>, Path<Root, Options, End, Moment>] }
      : Partial<PathIn<Root, Options, Spec, 'at', Moment>> & Settings<'window'>)
  : unknown;

/** `paths` leads from the request's root to `Other`, which is that of the measure's resource. */
type Source<Root, Other, Options, Spec> = Spec extends { resource: unknown }
  ? { resource: ResourceName<Options> } & (Spec extends { paths: infer Given }
      ? {
          paths: {
            [From in keyof Given & string]: From extends Beginning<Root, Options, From>
              ? Beginning<Other, MeasuredOptions<Options, Spec>, Given[From] & string>
              : never;
          };
        }
      : unknown)
  : unknown;

export type NamedMeasure<Options> = keyof Declared<Options, 'measures'> & string;

type CheckedMeasure<Root, Options, R, Spec, D, Sourced> = CheckedSpec<
  Spec,
  Measures<Root, Options, Spec>,
  D,
  Declared<Options, 'aggregations'>,
  NamedMeasure<Options>,
  Placement<Root, Options, R, Spec> & Sourced
>;

type CheckedAggregations<
  Root,
  Options,
  R extends AggregationRequest,
  Key,
  Result,
  Specs = R['aggregations'],
> = Specs extends readonly string[]
  ? readonly (string extends keyof Root ? string : NamedMeasure<Options>)[]
  : {
      [Name in keyof Specs]: CheckedMeasure<
        MeasuredRoot<Root, Options, R, Specs[Name]>,
        MeasuredOptions<Options, Specs[Name]>,
        R,
        Specs[Name],
        Derived<Key, Result, Specs[Name]>,
        Source<Root, MeasuredRoot<Root, Options, R, Specs[Name]>, Options, Specs[Name]>
      >;
    };

type CheckedTop<Given, Key, Result> = Exactly<
  Omit<TopN, 'by_group' | 'within' | 'by_aggregation'> & {
    by_group?: ListOf<Given['by_group' & keyof Given], Key>;
    within?: ListOf<Given['within' & keyof Given], Key>;
    by_aggregation?: Result;
  },
  Given
>;

interface CheckedKeys<
  Root,
  Options,
  R extends AggregationRequest,
  Key extends string,
  Result extends string,
> {
  aggregations: CheckedAggregations<Root, Options, R, Key, Result>;
  group_by?: PathList<Root, Options, R['group_by']>;
  order_by?: ListOf<R['order_by'], `${'' | '-'}${Key | Result | `${Key}__${Result}`}`>;
  limit?: number | CheckedTop<Exclude<R['limit'], number | undefined>, Key, Result>;
  totals?: boolean | 'rollup' | readonly (readonly Key[])[];
  timeline?: Omit<Timeline, 'at'> & Partial<PathIn<Root, Options, R['timeline'], 'at', Moment>>;
  then?: R extends { then: infer Next extends AggregationRequest }
    ? CheckedRequest<StageFields<Root, Options, R>, StageOptions<Options>, Next>
    : AggregationRequest;
}

type Checked<Own> = Omit<AggregationRequest, keyof Own> & Own;

/** The request as it should be: what is wrong in `R` has another type here. */
export type CheckedRequest<Root, Options, R extends AggregationRequest> = Exactly<
  Checked<CheckedKeys<Annotated<Root, R>, Options, R, KeysOf<R>, ResultsOf<SpecsOf<R>, Options>>>,
  R
>;
