const MARKER = /\0(\d+)\0/g;

/**
 * Where a bound value stands in SQL text. NUL can be part of no name, so nothing else looks like
 * it.
 */
export const marker = (index: number): string => `\0${index}\0`;

export interface Statement {
  readonly text: string;
  readonly values: unknown[];
}

/** SQL with its bound values, before it is known how the driver wants them. */
export class Sql {
  constructor(
    private readonly marked: string,
    private readonly bound: readonly unknown[],
    /** Whether an expression holds a SELECT, which may run once for each row. */
    readonly hasSubqueries = false,
    /** Where the application wrote each piece of its own SQL in it. */
    readonly origins: readonly string[] = [],
  ) {}

  /** Characters of text. */
  get length(): number {
    return this.marked.length;
  }

  mapValues(map: (value: unknown) => unknown): Sql {
    return new Sql(this.marked, this.bound.map(map), this.hasSubqueries, this.origins);
  }

  /** With `$1`, `$2`, … */
  numbered(): Statement {
    const values: unknown[] = [];
    const numbers: number[] = [];
    const text = this.write((index) => `$${(numbers[index] ??= values.push(this.bound[index]))}`);
    return { text, values };
  }

  /** With `?`, and a value for each. */
  positional(): Statement {
    const values: unknown[] = [];
    const text = this.write((index) => (values.push(this.bound[index]), '?'));
    return { text, values };
  }

  /** With `:<prefix>0`, `:<prefix>1`, …, as a query builder takes them. */
  named(prefix: string): { text: string; parameters: Record<string, unknown> } {
    const parameters: Record<string, unknown> = {};
    const text = this.write(
      (index) => ((parameters[prefix + index] = this.bound[index]), `:${prefix}${index}`),
    );
    return { text, parameters };
  }

  /** With the values themselves, for a definition that the database stores. */
  inlined(quote: (value: unknown) => string): string {
    return this.write((index) => quote(this.bound[index]));
  }

  private write(placeholder: (index: number) => string): string {
    return this.marked.replace(MARKER, (_, index: string) => placeholder(Number(index)));
  }
}
