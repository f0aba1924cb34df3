// Values on their way into a statement, and out of it.
import { ask, derive, type Given, itemsOf, type Literal, type PrimitiveName } from '@lib/core';
import type { TypeKind, ValueType } from '@lib/core';
import type { Primitive, RenderContext } from '../dialect.js';
import { paramOf } from '../standard/primitives.js';
import { cast, FLOAT_SIZES, refuse, unless } from './facts.js';
import { exactly, shortestText } from './numbers.js';
import { kindOf } from './origins.js';
import { decimalOf, digitsIn, type ScaleOf } from './scales.js';
import { bindText } from './text.js';

/** Instants, times and durations are microseconds. A decimal's type goes by its digits. */
export const TYPES: Partial<Record<TypeKind, string>> = {
  integer: 'BIGINT',
  float: 'DOUBLE',
  text: 'VARCHAR',
  enum: 'VARCHAR',
  uuid: 'UUID',
  boolean: 'BOOLEAN',
  date: 'DATE',
  instant: 'BIGINT',
  time: 'BIGINT',
  duration: 'BIGINT',
  json: 'VARCHAR',
};

/** A longer list is searched by a join. */
const SHORT_LIST = 32;

/** As narrow as can be, so that a column of 64 bits is not widened to be compared with them. */
function decimalFor(numbers: readonly string[]): string {
  const most = (count: (number: string) => number): number =>
    numbers.reduce((highest, number) => Math.max(highest, count(number)), 0);
  const scale = most(digitsIn);
  const whole = most((number) => number.split('.')[0].length);
  if (whole + scale > 38) refuse('a decimal with this many digits');
  if (!scale) return whole > 18 ? 'HUGEINT' : 'BIGINT';
  return `DECIMAL(${Math.min(38, Math.max(whole, 9) + scale)}, ${scale})`;
}

function isOddFloat(text: string): boolean {
  const size = Math.abs(Number(text));
  return /[1-9]/.test(text) && !(size >= FLOAT_SIZES.least && size <= FLOAT_SIZES.most);
}

/** The type that holds each of these values. */
function typeOf(values: Given<readonly string[]>, { kind }: ValueType): string {
  if (kind === 'decimal' || kind === 'integer') return ask(values, decimalFor);
  const isOdd = (all: readonly string[]): boolean =>
    all.some((value) => (kind === 'float' ? isOddFloat(value) : value.includes('\0')));
  const type = kind === 'json' || ask(values, isOdd) ? undefined : TYPES[kind];
  return type ?? refuse(`this value of the type ${kind}`);
}

export function literal(of: Literal, context: RenderContext): string {
  const { type } = of;
  const value = paramOf<unknown>(of);
  if (value === null)
    return cast('NULL', TYPES[type.kind] ?? (type.kind === 'decimal' ? 'BIGINT' : '"NULL"'));
  if (type.kind === 'boolean') return value ? 'TRUE' : 'FALSE';
  // The primitive that takes a list writes it.
  if (type.element) return 'NULL';
  const text = derive(value, String);
  const name = typeOf(
    derive(text, (one) => [one]),
    type,
  );
  const bound = bindText(text, context);
  return name === 'VARCHAR' ? bound : cast(bound, name);
}

export function values(scaleOf: ScaleOf) {
  return {
    in([value], { args: [subject, list] }, context) {
      const items = derive(paramOf<unknown[]>(list), (all) => all.map(String));
      const type = typeOf(items, list.type.element as ValueType);
      const length = ask(items, (all) => Math.min(all.length, SHORT_LIST + 1));
      if (!length) return 'FALSE';
      const isOfDecimals = scaleOf(subject)?.isDecimal && type.startsWith('DECIMAL');
      if (length <= SHORT_LIST || isOfDecimals) {
        const each = itemsOf(items).map((item) => cast(bindText(item, context), type));
        return `(${value} IN (${each.join(', ')}))`;
      }
      const json = bindText(derive(items, JSON.stringify), context);
      return `(${value} IN (SELECT ${cast(`UNNEST(FROM_JSON(${json}, '["VARCHAR"]'))`, type)}))`;
    },
    extreme: () => refuse('NaN, an infinity or a far year'),
    to_text([value], { args: [operand] }) {
      if (operand.type.kind === 'float') return shortestText(exactly(value));
      const scale = scaleOf(operand);
      if (!scale?.isDecimal) return cast(value, 'VARCHAR');
      if (!scale.isPrinted) refuse("the zeros at the end of a decimal's text");
      return cast(decimalOf(value, scale.digits), 'VARCHAR');
    },
    export([value], { args: [operand] }) {
      const [kind, scale] = [kindOf(operand), scaleOf(operand)];
      if (operand.type.kind === 'opaque' && !['integer', 'text', 'uuid'].includes(kind)) {
        refuse('the text of a key');
      }
      if (kind === 'date') return cast(`${value} - DATE '1970-01-01'`, 'VARCHAR');
      // In a narrower type, 0.5 would be printed as .5.
      const text = cast(scale?.isDecimal ? decimalOf(value, scale.digits) : value, 'VARCHAR');
      // DuckDB's driver would drop it.
      const hasMark = `STARTS_WITH(${text}, CHR(65279))`;
      return kind === 'text' ? unless(hasMark, 'a text with a byte order mark', text) : text;
    },
  } satisfies Partial<Record<PrimitiveName, Primitive>>;
}
