import {
  and,
  type Column,
  type Expr,
  isNull,
  type Link,
  once,
  OPAQUE,
  or,
  type Step,
  test,
  TRUE,
} from '@lib/core';
import type { ValueType } from '@lib/core';
import { simplify } from '../rewrites/simplify.js';
import { isFirstOfTwins } from '../rewrites/twins.js';
import { From } from '../from.js';
import type { Source } from '../nodes.js';
import type { Planner } from '../planner.js';
import { stored } from '../terms.js';
import { holds } from './conditions.js';
import { Scope } from './scope.js';

type Read = (column: Column, type: ValueType) => Expr;

export const columnsOf =
  (alias: string): Read =>
  (column, type) =>
    stored(alias, column, type);

/** A table's row in the statement. */
export class Row {
  private readonly followed = new Map<Link, Row>();

  constructor(
    readonly planner: Planner,
    readonly read: Read,
    /** Where its to-one relations are joined. Absent in the caller's statement and in an ON clause, which take no joins. */
    readonly from?: From,
    /** Holds unless the database is looking at a row that the user may not see, or has come to it through one. */
    readonly permitted: Expr = TRUE,
  ) {}

  /** Plans a condition of the application's, such as a scope. */
  passes(condition: Expr = TRUE): Expr {
    const { planner, read } = this;
    return condition === TRUE
      ? TRUE
      : holds(simplify(condition, planner), Scope.of(new Row(planner, read)));
  }

  follow(step: Step): Row {
    return once(this.followed, step.link, () => this.join('left', step, this.from as From));
  }

  join(kind: 'left' | 'inner', step: Step, from: From): Row {
    const { source, read, on } = this.relate(step);
    from.join(kind, source, on);
    const isMissing = isNull(read(step.link.on[0][1], OPAQUE));
    return new Row(
      this.planner,
      read,
      from,
      this.permitting(step, kind === 'left' ? or([isMissing, on]) : on),
    );
  }

  /** Starts a subquery over the related rows. */
  open(step: Step): Row & { from: From } {
    const { source, read, on } = this.relate(step);
    const from = new From(source).where(on);
    return new Row(this.planner, read, from, this.permitting(step, on)) as Row & { from: From };
  }

  private permitting(step: Step, joined: Expr): Expr {
    return this.permitted === TRUE && !step.visible ? TRUE : and([this.permitted, joined]);
  }

  private relate(step: Step): { source: Source; read: Read; on: Expr } {
    const { link, visible } = step;
    const alias = this.planner.alias();
    const read = columnsOf(alias);
    const related = new Row(this.planner, read);
    const keys = link.on.map(([from, to]) => test('=', read(to, OPAQUE), this.read(from, OPAQUE)));
    const on = and([...keys, related.passes(visible), isFirstOfTwins(related, step)]);
    return { source: { kind: 'table', alias, table: link.to }, read, on };
  }
}
