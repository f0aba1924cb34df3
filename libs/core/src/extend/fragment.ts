import type { FieldType } from '../wire/index.js';

/** The types that a fragment can be declared to give. */
export type FragmentType = Exclude<FieldType, 'enum' | 'array'>;

/**
 * SQL written by the application. Make one with the `sql` tag.
 *
 * @example
 * const computed = { initial: sql`substr(${sql.field('title')}, 1, 1)`.as('text') };
 */
export abstract class SqlFragment {
  /** Keeps a plain object from passing for a fragment. */
  declare private readonly brand: never;

  /**
   * Says what type of value the SQL gives.
   *
   * @example
   * sql`octet_length(${sql.field('title')})`.as('integer');
   */
  as(type: FragmentType): SqlFragment {
    return withTraits(this, { type });
  }

  /**
   * Promises that the SQL raises no error, whatever a row holds. Other fragments are evaluated
   * only on rows that the user may see, since an error would tell of a hidden row, and that
   * can keep the database from using an index.
   *
   * @example
   * sql`${field} @@ websearch_to_tsquery('english', ${value})`.infallible();
   */
  infallible(): SqlFragment {
    return withTraits(this, { infallible: true });
  }
}

interface Traits {
  readonly type?: FragmentType;
  readonly infallible?: true;
}

export class Template extends SqlFragment {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly unknown[],
    readonly traits: Traits = {},
  ) {
    super();
  }
}

/** Only a template has SQL of its own that could fail. */
function withTraits(fragment: SqlFragment, traits: Traits): Template {
  const before: Traits = fragment instanceof Template ? fragment.traits : { infallible: true };
  return new Template(['', ''], [fragment], { ...before, ...traits });
}

export class FieldReference extends SqlFragment {
  constructor(readonly path: string) {
    super();
  }
}

export interface SqlTag {
  /** Fragments between `${}` become SQL. Every other value is bound as a parameter. */
  (strings: TemplateStringsArray, ...values: unknown[]): SqlFragment;
  /**
   * A field of the current row. The application names it, so it may be a hidden one: never pass a
   * client's text.
   */
  field(path: string): SqlFragment;
}

/**
 * Writes a fragment of SQL, for a computed field, an operator or a measure.
 *
 * @example
 * sql`(${sql.field('flags')} & ${mask}) <> 0`.as('boolean')
 */
export const sql: SqlTag = Object.assign(
  (strings: TemplateStringsArray, ...values: unknown[]): SqlFragment =>
    new Template(strings, values),
  { field: (path: string): SqlFragment => new FieldReference(path) },
);
