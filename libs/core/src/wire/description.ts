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
  /** Options for `Intl.NumberFormat`, or for `Intl.DateTimeFormat` on a date or an instant. */
  format?: Intl.NumberFormatOptions | Intl.DateTimeFormatOptions;
}

/**
 * A measure that the resource defines, which `{ type: name }` asks for.
 *
 * @example { name: 'spend', type: 'decimal', label: 'Spend' }
 */
export interface MeasureDescription extends Label {
  name: string;
  /** The type of its result. */
  type: FieldType;
  /** It is a sum or a count, so the values of separate groups add up. */
  additive?: boolean;
}

export interface FieldDescription extends Abilities, Label {
  name: string;
  type: FieldType;
  nullable: boolean;
  members?: (string | number)[];
  /** For an array: the type of its items, which the path `<name>__each` stands for. */
  items?: FieldType;
}

export interface RelationDescription extends Abilities, Label {
  name: string;
  many: boolean;
  /** The resource that paths lead on to. Absent when the relation is only a key for this user. */
  resource?: string;
  /** The type of the related row's key. Absent when that key is composite or hidden. */
  type?: FieldType;
}

/** The answer of `GET /aggregation/<resource>/meta`. */
export interface ResourceDescription {
  name: string;
  fields: FieldDescription[];
  relations: RelationDescription[];
  /** Its named measures. Absent if it has none. */
  measures?: MeasureDescription[];
  /** Whether `POST /aggregation/<resource>/rows` answers. */
  rows?: boolean;
  /** Whether this user has anything to `search` in. */
  searchable?: boolean;
  /** The fields whose text names a row. Absent unless they are its lookup, and all are visible. */
  lookup?: string[];
  /** Whether the request had a user for the operator `me` to compare with. */
  signed_in?: boolean;
  /** The resources without an endpoint that its relations lead to, directly or not. */
  related: Omit<ResourceDescription, 'related'>[];
}

/** The answer of `GET /aggregation`. */
export interface ResourceList {
  resources: { name: string }[];
}
