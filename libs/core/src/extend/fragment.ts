import type { FieldType } from '../wire/index.js';

/** The types that a fragment can be declared to give. */
export type FragmentType = Exclude<FieldType, 'enum' | 'array'>;

/** SQL written by the application. Make one with the `sql` tag. */
export abstract class SqlFragment {
  /** Keeps a plain object from passing for a fragment. */
  declare private readonly brand: never;

  /** Says what type of value the SQL gives. */
  as(type: FragmentType): SqlFragment {
    return new Template(['', ''], [this], type);
  }
}

export class Template extends SqlFragment {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly unknown[],
    readonly type?: FragmentType,
  ) {
    super();
  }
}

export class FieldReference extends SqlFragment {
  constructor(readonly path: string) {
    super();
  }
}

export interface SqlTag {
  /** Fragments between `${}` become SQL. Every other value is bound as a parameter. */
  (strings: TemplateStringsArray, ...values: unknown[]): SqlFragment;
  /** A field of the current row. The application names it, so it may be a hidden one: never pass a client's text. */
  field(path: string): SqlFragment;
}

export const sql: SqlTag = Object.assign(
  (strings: TemplateStringsArray, ...values: unknown[]): SqlFragment =>
    new Template(strings, values),
  { field: (path: string): SqlFragment => new FieldReference(path) },
);
