import { ask, type Column, DAY, derive, formatWall, type Given, isInCalendar } from '@lib/core';
import type { SqlCall } from '../../ast/expr.js';
import type { RenderContext, Primitive } from '../dialect.js';
import { chain, isValue, paramOf } from './primitives.js';

export type Relation = '=' | '<' | '<=' | '>' | '>=';

export interface ComparisonStyle {
  /** The two sides, where they need more than their usual SQL. */
  readonly operands?: (
    args: readonly string[],
    call: SqlCall,
    context: RenderContext,
  ) => readonly string[];
  /** How a column of instants compares with wall-clock text: as UTC, only to within a day, or not at all. */
  readonly wallClock: (column: Column) => 'exact' | 'rough' | undefined;
}

/**
 * An instant that is stored as a wall-clock time is converted before it is compared, which no index can serve. So
 * against a literal the column is compared as it is stored: exactly if that is UTC, and otherwise beside the exact
 * test, with two days to spare.
 */
export function comparisons({ operands, wallClock }: ComparisonStyle): Record<Relation, Primitive> {
  const compare =
    (relation: Relation): Primitive =>
    (args, call, context) => {
      const exact = chain(relation, operands?.(args, call, context) ?? args);
      const [subject, other] = call.args;
      const stored = subject.type.kind === 'instant' && isValue(other) && context.stored(subject);
      const precision = stored && wallClock(stored.column);
      if (!stored || !precision) return exact;
      const bound = (symbol: string, shift: bigint): string[] => {
        const wall = wallText(paramOf(other), shift);
        return ask(wall, Boolean) ? [`(${stored.sql} ${symbol} ${context.bind(wall)})`] : [];
      };
      if (precision === 'exact') return bound(relation, 0n)[0] ?? exact;
      const low = relation.startsWith('<') ? [] : bound('>', -2n * DAY);
      const high = relation.startsWith('>') ? [] : bound('<', 2n * DAY);
      return chain('AND', [...low, ...high, exact]);
    };
  return {
    '=': compare('='),
    '<': compare('<'),
    '<=': compare('<='),
    '>': compare('>'),
    '>=': compare('>='),
  };
}

/** An instant, moved by `shift` microseconds, as UTC's clock shows it. It is empty out of range. */
function wallText(instant: Given<string>, shift: bigint): Given<string> {
  return derive(instant, (micros) => {
    const wall = BigInt(micros) + shift;
    return isInCalendar(wall) ? formatWall(wall, ' ') : '';
  });
}

export const storedZone = ({ storage }: Column): string | undefined =>
  storage?.as === 'wall-clock' ? storage.zone : undefined;
