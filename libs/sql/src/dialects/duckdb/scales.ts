// PostgreSQL's decimals have any number of digits. DuckDB's have 38, with the point fixed by the
// type, and where two types meet it may round without a word:
//
//     COALESCE(NULL::DECIMAL(38, 2), 1.005)   is 1.01
//
// So each value's scale is worked out here, and the SQL names it. Too many digits are an error.
import { ask, type PrimitiveName } from '@lib/core';
import type { SqlCall, SqlExpr } from '../../ast/expr.js';
import { isValue, paramOf, valueOf } from '../standard/primitives.js';
import { cast, type Facts, refuse } from './facts.js';
import { kindOf, operandsOf, traced } from './origins.js';

export interface Scale {
  /** After the point. */
  readonly digits: number;
  /** False where DuckDB has one of its types of integer. */
  readonly isDecimal: boolean;
  /** Whether PostgreSQL prints every value with just these digits. */
  readonly isPrinted: boolean;
}

/** Nothing for a null, and for what is no exact number. */
export type ScaleOf = (expr: SqlExpr) => Scale | undefined;

const WHOLE: Scale = { digits: 0, isDecimal: false, isPrinted: true };
const fixed = (digits: number, isPrinted = true): Scale => ({ digits, isDecimal: true, isPrinted });

/** Room for all 17 digits of a float from 0.00001 up. */
export const OF_FLOAT = fixed(22, false);
/** For a number that is read from a text or from JSON. */
export const OF_TEXT = fixed(18, false);

export const decimalOf = (sql: string, digits: number): string =>
  digits > 37 ? refuse('a decimal with this many digits') : cast(sql, `DECIMAL(38, ${digits})`);

export const digitsIn = (number: string): number => number.split('.')[1]?.length ?? 0;

/** The scale that holds each of some values. */
export function commonTo(all: readonly (Scale | undefined)[]): Scale | undefined {
  const scales = all.filter((scale) => !!scale);
  if (!scales.length) return undefined;
  const digits = Math.max(...scales.map((scale) => scale.digits));
  return {
    digits,
    isDecimal: scales.some((scale) => scale.isDecimal),
    isPrinted: scales.every((scale) => scale.isPrinted && scale.digits === digits),
  };
}

/** Whether DuckDB can give the values one type without rounding any. */
export const fitTogether = (scales: readonly (Scale | undefined)[]): boolean =>
  new Set(scales.flatMap((scale) => (scale?.isDecimal ? scale.digits : []))).size <= 1;

type Rule = (operands: readonly Scale[], call: SqlCall) => Scale | undefined;

const ofSum: Rule = (operands) => ({
  ...(commonTo(operands) as Scale),
  isPrinted: operands.every((scale) => scale.isPrinted),
});

export function roundingOf({ args: [, digits] }: SqlCall): number {
  return isValue(digits) ? Number(valueOf(digits)) : refuse('rounding to digits from a field');
}

/** The primitives that can give a decimal. */
const RULES: Partial<Record<PrimitiveName, Rule>> = {
  add: ofSum,
  subtract: ofSum,
  mod: ofSum,
  bin: ofSum,
  multiply: (operands, call) => ({
    ...(ofSum(operands, call) as Scale),
    digits: operands[0].digits + operands[1].digits,
  }),
  abs: ([number]) => number,
  nullif: ([number]) => number,
  round: (_, call) => fixed(Math.max(0, roundingOf(call))),
  floor: () => fixed(0),
  ceil: () => fixed(0),
  json_number: () => OF_TEXT,
  to_decimal: ([number], { args: [{ type }] }) =>
    type.kind === 'float' ? OF_FLOAT : type.kind === 'text' ? OF_TEXT : number,
};

const PICKING: readonly PrimitiveName[] = ['if', 'switch', 'coalesce', 'greatest', 'least'];

export const scalesBy = (facts: Facts): ScaleOf =>
  traced<Scale | undefined>((expr, of) => {
    if (!['integer', 'decimal', 'duration', 'time'].includes(kindOf(expr))) return undefined;
    if (expr.kind === 'literal') {
      if (!isValue(expr)) return undefined;
      const digits = expr.type.kind === 'decimal' ? ask(paramOf(expr), digitsIn) : 0;
      return digits ? fixed(digits) : WHOLE;
    }
    if (expr.kind === 'table-column' && !expr.sources) {
      const { scale, hasOwnScales } = facts.column(expr.column) ?? {};
      return scale === undefined ? WHOLE : fixed(scale, !hasOwnScales);
    }
    const operands = operandsOf(expr);
    if (expr.kind !== 'call' || PICKING.includes(expr.name)) {
      return operands.length ? commonTo(operands.map(of)) : WHOLE;
    }
    const rule = RULES[expr.name];
    return (
      rule?.(
        operands.map((operand) => of(operand) ?? WHOLE),
        expr,
      ) ?? WHOLE
    );
  });
