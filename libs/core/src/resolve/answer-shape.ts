import { didYouMean, invalidRequest, type QueryError, quote, unknownField } from '../errors.js';
import type { Expr } from '../model/expr.js';
import type { Key } from '../model/query.js';
import { canonical } from '../resources/names.js';
import type { ResolveContext } from './context.js';
import type { TimelineResolver } from './timeline.js';

/** The columns of an answer, which `having`, `order_by` and derived columns refer to. */
export class AnswerShape {
  /** Where names mean these columns. */
  readonly context: ResolveContext;
  private readonly results = new Map<string, () => Promise<Expr>>();

  constructor(
    readonly keys: readonly Key[],
    rows: ResolveContext,
    /** If it is set, the first key is its `time`. */
    readonly timeline?: TimelineResolver,
  ) {
    const find = (name: string): (() => Promise<{ value: Expr }>) | undefined => {
      const result = this.results.get(name);
      if (result) return async () => ({ value: await result() });
      const key = this.keys[this.findKey(name)] as Key | undefined;
      return key && (() => Promise.resolve(key));
    };
    const names = { find, all: () => this.names };
    this.context = { ...rows, row: { ...rows.row, resource: undefined, names } };
  }

  get names(): string[] {
    return [...this.keys.map((key) => key.name), ...this.results.keys()];
  }

  define(name: string, value: () => Promise<Expr>, at: string): void {
    if (this.results.has(name) || this.findKey(name) >= 0) {
      throw invalidRequest(`The name ${quote(name)} is used twice.`, at);
    }
    this.results.set(name, value);
  }

  result(name: string): Promise<Expr> | undefined {
    return this.results.get(name)?.();
  }

  findKey(name: string): number {
    const wanted = canonical(name);
    return this.keys.findIndex((key) => canonical(key.name) === wanted);
  }

  keyIndex(name: string, at: string): number {
    const index = this.findKey(name);
    if (index >= 0) return index;
    const names = this.keys.map((key) => key.name);
    const hint = didYouMean(name, names);
    throw unknownField(`${quote(name)} is not in group_by.${hint}`, at);
  }

  keyIndexes(names: readonly string[], at: string): number[] {
    return [...new Set(names.map((name) => this.keyIndex(name, at)))];
  }

  /** The first truncated key. */
  timeKey(at: string): number {
    const index = this.keys.findIndex((key) => key.bucket);
    if (index >= 0) return index;
    const message = "This needs a truncated key in group_by, such as 'created_at__trunc__month'.";
    throw invalidRequest(message, at);
  }

  unknown(name: string, at: string): QueryError {
    const message = `The answer has no column ${quote(name)}.${didYouMean(name, this.names)}`;
    return unknownField(message, at);
  }
}
