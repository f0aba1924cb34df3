/**
 * The type of a field's values, which is the same on every database.
 *
 * @example
 * const numbers: FieldType[] = ['integer', 'decimal', 'float'];
 */
export type FieldType =
  | 'integer'
  | 'decimal'
  | 'float'
  | 'text'
  | 'enum'
  | 'uuid'
  | 'boolean'
  | 'date'
  | 'instant'
  | 'time'
  | 'duration'
  | 'json'
  | 'array';

/**
 * What a client may do with a field.
 *
 * @example
 * defineResource(User, { uses: { age: ['measure'] } })
 */
export type FieldUse = 'filter' | 'group' | 'measure' | 'list';

/** What this user may do with a field, or with the key of a relation. */
export interface Abilities {
  uses: FieldUse[];
  operators: string[];
  measures: string[];
}

/**
 * How the application wants a field or a measure shown.
 *
 * @example { label: 'Spend', format: { style: 'currency', currency: 'EUR' } }
 */
export interface Label {
  label?: string;
  /** What it means, for an assistant and for the comments of a generated client. */
  description?: string;
  /** Options for `Intl.NumberFormat`, or for `Intl.DateTimeFormat` on a date or an instant. */
  format?: Intl.NumberFormatOptions | Intl.DateTimeFormatOptions;
}

/** What answers hold for a field or a measure. */
export interface Typed {
  type: FieldType;
  /**
   * Set if that is not a value of `type`: the `digits` of a number in a string, or what a column's
   * transformer gives.
   */
  shown?: FieldType | 'digits' | 'unknown';
  /** Those of an enum, or of an array's items. */
  members?: (string | number)[];
  /** For an array: the type of its items, which the path `<name>__each` stands for. */
  items?: FieldType;
  /** Set for money, whose measures are null where currencies mix, even with a `default`. */
  money?: boolean;
  /** For money: the path of its currency. Absent for a formula, or if this user may not use it. */
  currency?: string;
}

/**
 * A measure that the resource defines, which `{ type: name }` asks for.
 *
 * @example { name: 'spend', type: 'decimal', label: 'Spend' }
 */
export interface MeasureDescription extends Typed, Label {
  name: string;
  /** It is a sum or a count, so the values of separate groups add up. */
  additive: boolean;
  /** Set if it is a `percent`, which comes with its numerator and its denominator. */
  percent?: boolean;
}

/**
 * A column or a computed field, as `meta` describes it.
 *
 * @example
 * const { fields } = await (await fetch('/aggregation/ticket/meta')).json();
 */
export interface FieldDescription extends Typed, Abilities, Label {
  name: string;
  nullable: boolean;
}

/** Its `type` is that of the related row's key, and is absent if that is composite or hidden. */
export interface RelationDescription extends Partial<Typed>, Abilities, Label {
  name: string;
  many: boolean;
  /** The resource that paths lead on to. Absent when the relation is only a key for this user. */
  resource?: string;
}

/**
 * A rollup whose fields this user may all use. Requests that keep to them need no scan.
 *
 * @example { name: 'daily', time: 'created_at', keys: ['state'], values: ['cost'], cost: '…' }
 */
export interface RollupDescription {
  name: string;
  time?: string;
  keys: string[];
  values: string[];
  /** What it costs to write, and when not to have it, in words. */
  cost: string;
}

/** What `meta` says of every resource, also of one that only relations lead to. */
export interface RelatedDescription {
  name: string;
  description?: string;
  fields: FieldDescription[];
  relations: RelationDescription[];
  /** The field or relation that is its primary key. Absent if that is composite or hidden. */
  key?: string;
  /** The fields and relations that a row has without `select`. */
  row: string[];
  /** Its named measures. Absent if it has none. */
  measures?: MeasureDescription[];
  /** Whether `POST /aggregation/<resource>/rows` answers. */
  rows: boolean;
  /** Whether this user has anything to `search` in. */
  searchable: boolean;
  /** The fields whose text names a row. Absent unless they are its lookup, and all are visible. */
  lookup?: string[];
}

/**
 * The answer of `GET /aggregation/<resource>/meta`.
 *
 * @example
 * { name: 'tag', fields: [{ name: 'id', type: 'integer', … }], relations: [], related: [], … }
 */
export interface ResourceDescription extends RelatedDescription {
  /** The rollups that it declares. Absent if there are none, or the database has no rollups. */
  rollups?: RollupDescription[];
  /** Whether the request had a user for the operator `me` to compare with. */
  signed_in: boolean;
  /** Set if the module has the option of that name. */
  exact_numbers_as_strings?: boolean;
  /** The resources without an endpoint that its relations lead to, directly or not. */
  related: RelatedDescription[];
}

/**
 * The answer of `GET /aggregation`.
 *
 * @example
 * { resources: [{ name: 'ticket' }, { name: 'comment' }] }
 */
export interface ResourceList {
  resources: { name: string; description?: string }[];
}
