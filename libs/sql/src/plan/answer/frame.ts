import * as core from '@lib/core';
import type { Expr, Window } from '@lib/core';
import type { From } from '../from.js';
import type { Groups } from '../groups/grouper.js';
import { valueAt } from '../groups/top.js';
import type { Planner } from '../planner.js';
import { Subquery } from '../subquery.js';
import { negate, window } from '../terms.js';

const { fingerprint, isNull, nullOf } = core;

/** The answer's rows at one step, with what is known about each so far. */
export class Frame {
  private constructor(
    readonly from: From,
    private readonly keys: ReadonlyMap<number, Expr>,
    /** Aggregates and windows, by fingerprint. */
    private readonly known: ReadonlyMap<string, Expr>,
    /** The key of the top N, and the row's place in it. */
    readonly top?: { readonly key: number; readonly place: Expr },
  ) {}

  static of({ query, keyIndexes, measures, top }: Groups, planner: Planner): Frame {
    const { from, cells } = planner.open(query);
    const keys = new Map(keyIndexes.map((index, i) => [index, cells[i]]));
    if (top) keys.set(top.key, valueAt(cells[top.key], top, from, planner));
    const known = new Map(
      measures.map((measure, i) => [fingerprint(measure), cells[keyIndexes.length + i]]),
    );
    return new Frame(from, keys, known, top && { key: top.key, place: cells[top.key] });
  }

  key(index: number): Expr {
    return this.keys.get(index) ?? core.NULL;
  }

  /** A key that these rows are not grouped by is null, and so is a window that was not computed for them. */
  readonly value = (expr: Expr): Expr => {
    switch (expr.kind) {
      case 'key':
        return core.retype(this.key(expr.index), expr.type);
      case 'aggregate':
      case 'window':
        return this.known.get(fingerprint(expr)) ?? nullOf(expr.type);
      case 'not':
        return negate(this.value(expr.operand));
      case 'bucket':
        return core.expandBucket({ ...expr, operand: this.value(expr.operand) });
      default:
        return core.mapChildren(expr, this.value);
    }
  };

  /** Computes the windows in some expressions. One that is built on another takes a further subquery. */
  withWindows(exprs: readonly Expr[], planner: Planner): Frame {
    const unknownIn = (parts: readonly Expr[]): Window[] =>
      core.collect(parts, 'window').filter((found) => !this.known.has(fingerprint(found)));
    const ready = core
      .distinctExprs(unknownIn(exprs))
      .filter(({ operand }) => !unknownIn([operand]).length);
    if (!ready.length) return this;

    const inner = new Subquery(planner);
    const keys = new Map([...this.keys].map(([index, key]) => [index, inner.column(key)]));
    const known = new Map([...this.known].map(([print, value]) => [print, inner.column(value)]));
    for (const each of ready) known.set(fingerprint(each), inner.column(this.window(each)));
    const top = this.top && { ...this.top, place: inner.column(this.top.place) };
    return new Frame(inner.over(this.from), keys, known, top).withWindows(exprs, planner);
  }

  private window({ name, operand, within, range }: Window): Expr {
    // Other and the null group differ only in their place.
    const partition = within.map((index) =>
      index === this.top?.key ? this.top.place : this.key(index),
    );
    const value = this.value(operand);
    if (name === 'rank')
      return window(name, { partition, order: [{ by: value, descending: true }] });
    if (!range) return window(name, { partition, operand: value });
    const by = this.key(range.key);
    return window(name, {
      partition: [...partition, isNull(by)],
      operand: value,
      range: { ...range, by },
    });
  }
}
