import type { SnakeCase } from './naming.js';

/**
 * What an entity's type cannot tell about the server's set-up.
 *
 * @example
 * resource<Ticket, { naming: 'snake_case'; fields: { cost: number } }>('ticket')
 */
export interface SchemaOptions {
  /** The module's `naming` option. */
  naming?: 'snake_case';
  /**
   * Types by public name: they replace the type of every field of that name, and add computed
   * fields to the root.
   */
  fields?: object;
  /**
   * The computed fields of related resources: each entity, with their types by name.
   *
   * @example related: [[Service, { margin: number }]]
   */
  related?: readonly (readonly [entity: object, fields: object])[];
  /** The application's own operators, each with the type of its value, or `void`. */
  operators?: object;
  /** The application's own aggregations, each with the type of its result. */
  aggregations?: object;
  /** The resource's named measures, each with the type of its result. */
  measures?: object;
  /** The names of those that are a `percent`, and so come with their two parts. */
  percents?: string;
  /**
   * The resources that a measure may name, each with its `entity`, and its own `fields`,
   * `measures` and `percents`. Without this, such a measure is not checked.
   *
   * @example resources: { comment: { entity: Comment; measures: { effort: number } } }
   */
  resources?: object;
  /** The module's option, under which a part such as `epoch` is a string. */
  exactNumbersAsStrings?: boolean;
}

/**
 * An ISO 8601 duration.
 *
 * @example
 * const halfADay: Duration = 'PT12H';
 */
export type Duration = `P${string}` | `-P${string}`;

declare const textKind: unique symbol;

/**
 * A string of which the server has said what it holds, so that only its own operators compile.
 *
 * @example
 * interface TicketFields { title: StringOf<'text'>; due_date: StringOf<'date'> | null }
 */
export type StringOf<Kind extends 'text' | 'uuid' | 'date' | 'time' | 'digits'> = string & {
  readonly [textKind]?: Kind;
};

declare const money: unique symbol;

/**
 * An amount whose currency the server knows. Its measures are null where currencies mix, even with
 * a `default`.
 *
 * @example
 * resource<Order, { fields: { total: Money }; measures: { revenue: Money } }>('order')
 */
export type Money<Amount extends number | string = number> = Amount & { readonly [money]?: true };

export type IsMoney<T> = typeof money extends keyof NonNullable<T> ? true : false;

/** An answer holds money as a plain number, or as its digits. */
export type Plain<T> = IsMoney<T> extends true ? (T extends number ? number : string) : T;

declare const facts: unique symbol;

/**
 * The fields of a resource as the server described them, which leaves nothing to guess: `Key` is
 * the type of its primary key, and `Row` what a request without `select` gives.
 *
 * @example
 * interface TagFields extends Described<number, TagRow> { id: number; name: StringOf<'text'> }
 */
export interface Described<Key = unknown, Row = unknown> {
  readonly [facts]: { key: Key; row: Row };
}

export type Declared<Options, Name extends keyof SchemaOptions> =
  Options extends Record<Name, infer Value> ? Value : Record<never, never>;

/** The types of measure that add `<name>_numerator` and `<name>_denominator` to an answer. */
export type Percents<Options> =
  'percent' | (Options extends { percents: infer Names } ? Names : never);

/** What a type stands for. A plain `string` is also how TypeORM holds decimals and dates. */
export type KindOf<T> = unknown extends T
  ? 'unknown'
  : [T] extends [null | undefined]
    ? 'unknown'
    : OneKind<Kind<NonNullable<T>>>;

/** A type such as `object | number` says too little to check anything. */
type OneKind<K, All = K> = K extends unknown ? ([All] extends [K] ? K : 'unknown') : never;

type Kind<T> = T extends Date
  ? 'instant'
  : T extends boolean
    ? 'boolean'
    : T extends number | bigint
      ? 'number'
      : T extends string
        ? StringKind<T>
        : T extends readonly (infer Item)[]
          ? Kind<Item> extends 'one'
            ? 'many'
            : 'array'
          : ObjectKind<T>;

type StringKind<T> = typeof textKind extends keyof T
  ? NonNullable<T[typeof textKind]>
  : string extends T
    ? 'string'
    : `P${string}` extends T
      ? 'duration'
      : `-P${string}` extends T
        ? 'duration'
        : 'enum';

/**
 * Classes and interfaces lack the implicit index signature that the literal type of a JSON column
 * has.
 */
type ObjectKind<T> = string extends keyof T
  ? 'json'
  : [Extract<keyof T, 'id' | typeof facts>] extends [never]
    ? KeylessKind<T>
    : 'one';

type KeylessKind<T> = 'days' | 'hours' | 'milliseconds' extends keyof T
  ? 'duration'
  : T extends Record<string, unknown>
    ? 'json'
    : [keyof T] extends [never]
      ? 'json'
      : 'one';

/** The entity behind a relation, or the item of an array. */
export type Target<T> = NonNullable<T> extends readonly (infer Item)[] ? Item : NonNullable<T>;

export type KeyOf<Entity> =
  Entity extends Described<infer Key>
    ? Key
    : Entity extends { id?: infer Key }
      ? NonNullable<Key>
      : string | number;

type PublicName<Name, Options> = Options extends { naming: 'snake_case' }
  ? SnakeCase<Name & string>
  : Name & string;

type FieldType<T, Name, Overrides> = Name extends keyof Overrides ? Overrides[Name] : Awaited<T>;

type Columns<Entity, Options> = {
  [
    K in keyof Entity as Entity[K] extends (...args: never) => unknown
      ? unknown extends Entity[K]
        ? PublicName<K, Options>
        : never
      : PublicName<K, Options>
  ]-?: FieldType<
    Entity[K] | (undefined extends Entity[K] ? null : never),
    PublicName<K, Options>,
    Declared<Options, 'fields'>
  >;
};

type ComputedOf<Entity, Pairs> = Pairs extends readonly [
  readonly [infer Of, infer Fields],
  ...infer Rest,
]
  ? (Entity extends Of ? Fields : unknown) & ComputedOf<Entity, Rest>
  : unknown;

type ForeignKeys<Fields> = {
  [
    K in keyof Fields & string as KindOf<Fields[K]> extends 'one' ? `${K}_id` | `${K}Id` : never
  ]: KeyOf<Target<Fields[K]>> | null;
};

/** An entity's fields by their public names. */
export type FieldsOf<Entity, Options> = Columns<Entity, Options> &
  Pick<Entity, Extract<keyof Entity, typeof facts>> &
  ComputedOf<Entity, Declared<Options, 'related'>> &
  Omit<
    ForeignKeys<Columns<Entity, Options>> & { pk: KeyOf<Entity> },
    keyof Columns<Entity, Options>
  >;

/**
 * The fields that a request's paths start from.
 *
 * @example
 * const open = ({ where }: Filters<RootOf<Ticket, object>, object>) => where('state', '=', 'open');
 */
export type RootOf<Entity, Options> = FieldsOf<Entity, Options> &
  Omit<Declared<Options, 'fields'>, keyof Columns<Entity, Options>>;

/** An annotation's type is the server's to work out, so anything goes on it. */
export type Annotated<Root, Request> = Request extends { annotations: infer Named }
  ? Root & Record<keyof Named, unknown>
  : Root;
