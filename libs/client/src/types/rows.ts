import type { FacetOptions, Include, RowRequest, RowsRequest } from '@lib/core';
import type { Flat, JsonOrNull } from './answer.js';
import type { Path, ValueAt } from './path.js';
import type { Exactly, ListOf, Names, PathList } from './request.js';
import type { Annotated, Described, FieldsOf, KindOf, Target } from './schema.js';

type Behind<Root, Options, Name extends keyof Root> =
  KindOf<Root[Name]> extends 'unknown'
    ? Record<string, unknown>
    : FieldsOf<Target<Root[Name]>, Options>;

type RelationsOf<Root> = {
  [Name in keyof Root]: KindOf<Root[Name]> extends 'one' | 'many' | 'unknown' ? Name : never;
}[keyof Root];

/** `service_id` and `pk` are other names for what `service` and `id` already give. */
type Aliases<Root> = 'pk' | `${RelationsOf<Root> & string}_id`;

/** An object without an `id` may be an embedded entity, whose columns a row holds flat. */
type MayBeEmbedded<T> =
  KindOf<T> extends 'one' ? ('id' extends keyof Target<T> ? false : true) : false;

/** Such as `total` and `address.city`. `Depth` ends the walk among entities without an `id`. */
type OwnPaths<
  Fields,
  Options,
  Depth extends 0[] = [],
  Name = Exclude<keyof Fields, Aliases<Fields>>,
> = Name extends keyof Fields & string
  ? KindOf<Fields[Name]> extends 'many'
    ? never
    : [MayBeEmbedded<Fields[Name]>, Depth['length']] extends [true, 0 | 1 | 2]
      ? Name | `${Name}.${OwnPaths<Behind<Fields, Options, Name>, Options, [...Depth, 0]>}`
      : Name
  : never;

/** An entity's type cannot tell which columns the server hides, so each may be absent. */
type DefaultColumns<Root, Options> =
  Root extends Described<unknown, infer Row>
    ? Row
    : { [Name in OwnPaths<Root, Options>]?: JsonOrNull<ValueAt<Root, Options, Name>> };

type Selected<Root, Options, Paths extends string> = {
  [Name in Paths]: JsonOrNull<ValueAt<Root, Options, Name>>;
};

type Columns<
  Root,
  Options,
  R,
  Paths extends string = R extends { select: infer Given } ? Names<Given> : '*',
> = '*' extends Paths
  ? string extends keyof Root
    ? Record<string, unknown>
    : Omit<DefaultColumns<Root, Options>, Paths> & Selected<Root, Options, Exclude<Paths, '*'>>
  : Selected<Root, Options, Paths>;

type Includes<R> = R extends { include: infer Named } ? Named : Record<never, never>;

type Included<Root, Options, Name extends keyof Root, I> = {
  many: Row<Behind<Root, Options, Name>, Options, I>[];
  one: Row<Behind<Root, Options, Name>, Options, I> | null;
  unknown: unknown;
}[KindOf<Root[Name]> & ('many' | 'one' | 'unknown')];

/** An include replaces a selected key of the same name. */
export type Row<Root, Options, R> = Flat<
  Omit<Columns<Root, Options, R>, keyof Includes<R>> & {
    [Name in keyof Includes<R> & keyof Root]: Included<Root, Options, Name, Includes<R>[Name]>;
  }
>;

type FacetNames<Given> = Given extends string | readonly string[]
  ? Names<Given>
  : keyof Given & string;

type Labelled<Root, Options, Facet> = Facet extends { label: infer P extends string }
  ? { label: JsonOrNull<ValueAt<Root, Options, P>> | null }
  : unknown;

type Facets<Root, Options, Given> = {
  [Name in FacetNames<Given>]: Flat<
    { value: JsonOrNull<ValueAt<Root, Options, Name>>; count: number } & Labelled<
      Root,
      Options,
      Given extends Record<Name, infer Facet> ? Facet : unknown
    >
  >[];
};

/** The answer to a request for rows, with the keys that the request asks for. */
export type RowsAnswerTo<Root, Options, R extends RowsRequest> = Flat<
  {
    results: Row<Annotated<Root, R>, Options, R>[];
    next: string | null;
    previous: string | null;
  } & (R extends { count: true }
    ? { count: number }
    : 'count' extends keyof R
      ? { count?: number }
      : unknown) &
    (R extends { facets: infer Given }
      ? { facets: Flat<Facets<Annotated<Root, R>, Options, Given>> }
      : unknown)
>;

type Unsigned<Term> = Term extends `-${infer Name}` ? Name : Term & string;

type CheckedShape<Root, Options, R extends Include> = {
  select?: ListOf<R['select'], '*' | Path<Root, Options, Exclude<Names<R['select']>, '*'>>>;
  order_by?: ListOf<
    R['order_by'],
    `${'' | '-'}${Path<Root, Options, Unsigned<Names<R['order_by']>>>}`
  >;
  include?: { [Name in RelationsOf<Root>]?: unknown } & {
    [Name in keyof Includes<R>]: Name extends RelationsOf<Root>
      ? CheckedInclude<Behind<Root, Options, Name>, Options, Includes<R>[Name]>
      : never;
  };
};

type CheckedInclude<Root, Options, I> = I extends Include
  ? Exactly<Pick<Include, 'filters' | 'limit' | 'offset'> & CheckedShape<Root, Options, I>, I>
  : Include;

type CheckedFacet<Root, Options, Facet> = Facet extends { label: infer P extends string }
  ? Omit<FacetOptions, 'label'> & { label: Path<Root, Options, P> }
  : FacetOptions;

type CheckedFacets<Root, Options, Given> = Given extends string | readonly string[]
  ? PathList<Root, Options, Given>
  : {
      [Name in keyof Given & string as Path<Root, Options, Name>]: CheckedFacet<
        Root,
        Options,
        Given[Name]
      >;
    };

/** The request as it should be: what is wrong in `R` has another type here. */
export type CheckedRows<Root, Options, R extends RowsRequest> = Exactly<
  Omit<RowsRequest, 'select' | 'include' | 'order_by' | 'facets'> &
    CheckedShape<Annotated<Root, R>, Options, R> & {
      facets?: CheckedFacets<Annotated<Root, R>, Options, R['facets']>;
    },
  R
>;

export type CheckedRow<Root, Options, R extends RowRequest> = Exactly<
  Pick<RowRequest, 'timezone'> & Omit<CheckedShape<Root, Options, R>, 'order_by'>,
  R
>;
