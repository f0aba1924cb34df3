// A column that is stored in another form is converted before it is compared, and no index can
// serve that. So against a value, the column is also tested as it is stored. For an instant that is
// kept as Unix seconds:
//
//     seen >= 1711929600 AND TO_TIMESTAMP(seen) > '2024-04-01 00:00:00+00'
import * as core from '@lib/core';
import type { Column, Given } from '@lib/core';
import type { SqlCall, SqlExpr } from '../../ast/expr.js';
import type { Primitive, RenderContext } from '../dialect.js';
import { flagIs } from './columns.js';
import { chain, isValue, paramOf, valueOf } from './primitives.js';

const { ask, DAY, derive } = core;

export type Relation = '=' | '<' | '<=' | '>' | '>=';

/**
 * How a column of dates or instants compares with ISO text in UTC: as its value does, as its value
 * does unless that is null, or only to within a day or two.
 */
export type Likeness = 'exact' | 'close' | 'rough';

export interface ComparisonStyle {
  /** The two sides, where they need more than their usual SQL. */
  readonly operands?: (
    args: readonly string[],
    call: SqlCall,
    context: RenderContext,
  ) => readonly string[];
  /** Nothing for a column that is read as it is. */
  readonly likeness: (column: Column) => Likeness | undefined;
  /** Lets through the rows that bounds in text say nothing about. */
  readonly orOtherForms?: (bounds: string, column: string) => string;
}

/** A column's comparison with a value. */
interface Test {
  readonly relation: Relation;
  readonly column: Column;
  readonly sql: string;
  readonly value: SqlExpr;
  readonly context: RenderContext;
}

export function comparisons(style: ComparisonStyle): Record<Relation, Primitive> {
  const compare =
    (relation: Relation): Primitive =>
    (args, call, context) => {
      const exact = chain(relation, style.operands?.(args, call, context) ?? args);
      const [subject, value] = call.args;
      const stored = isValue(value) && context.stored(subject);
      if (!stored || subject.type.kind !== stored.column.type.kind) return exact;
      return asStored({ ...stored, relation, value, context }, exact, style);
    };
  return {
    '=': compare('='),
    '<': compare('<'),
    '<=': compare('<='),
    '>': compare('>'),
    '>=': compare('>='),
  };
}

function asStored(test: Test, exact: string, style: ComparisonStyle): string {
  const { relation, column, sql, value, context } = test;
  const { storage, type } = column;
  if (storage?.as === 'flag' && relation === '=') return flagIs(sql, storage, valueOf(value));
  if (storage?.as === 'bytes') {
    return `(${sql} ${relation} ${context.dialect.store(context.write(value), column, context)})`;
  }
  if (!core.isOneOf(type, core.MOMENTS)) return exact;
  if (storage?.as === 'number') {
    return chain('AND', [...numberBounds(test, BigInt(storage.microsPerUnit)), exact]);
  }
  const likeness = storage?.as === 'iso-text' ? 'rough' : style.likeness(column);
  if (likeness === 'exact' || likeness === 'close') {
    const bounds = textBound(test, relation, 0n);
    return chain('AND', likeness === 'exact' && bounds.length ? bounds : [...bounds, exact]);
  }
  const bounds = likeness ? roughBounds(test) : [];
  if (!bounds.length) return exact;
  const within = chain('AND', bounds);
  return chain('AND', [style.orOtherForms?.(within, sql) ?? within, exact]);
}

/** Of a lower and an upper bound, those that the relation has. */
const sidesOf = (relation: Relation, low: () => string[], high: () => string[]): string[] => [
  ...(relation.startsWith('<') ? [] : low()),
  ...(relation.startsWith('>') ? [] : high()),
];

function numberBounds({ relation, sql, value, context }: Test, unit: bigint): string[] {
  const bound = (symbol: string, past: bigint) => (): string[] => {
    const units = derive(paramOf(value), (micros) =>
      String(core.floorDivide(BigInt(micros), unit) + past),
    );
    return [`(${sql} ${symbol} ${context.write(core.literal(core.INTEGER, units))})`];
  };
  return sidesOf(relation, bound('>=', 0n), bound('<=', 1n));
}

/** A date's text can have a time after it. That of an instant can be in any zone. */
function roughBounds(test: Test): string[] {
  const [before, after] = test.column.type.kind === 'date' ? [0n, DAY] : [-2n * DAY, 2n * DAY];
  return sidesOf(
    test.relation,
    () => textBound(test, '>=', before),
    () => textBound(test, '<', after),
  );
}

/** Compares the column with the value moved by `shift` microseconds, if that is in range. */
function textBound({ column, sql, value, context }: Test, symbol: string, shift: bigint): string[] {
  const text = isoText(paramOf(value), column.type.kind === 'date', shift);
  return ask(text, Boolean) ? [`(${sql} ${symbol} ${context.bind(text)})`] : [];
}

function isoText(moment: Given<string>, isDate: boolean, shift: bigint): Given<string> {
  return derive(moment, (spelled) => {
    const wall =
      (isDate ? BigInt(core.parseDate(spelled) as number) * DAY : BigInt(spelled)) + shift;
    return core.isInCalendar(wall)
      ? core.formatWall(wall, ' ').slice(0, isDate ? 10 : undefined)
      : '';
  });
}
