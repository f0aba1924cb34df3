import { invalidValue, quote } from '../errors.js';
import {
  and,
  arrayOf,
  call,
  FALSE,
  int,
  isNull,
  isPresent,
  literal,
  never,
  or,
  test,
  text,
} from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import type { SearchPlace } from '../model/primitives.js';
import {
  BOOLEAN,
  DECIMAL,
  INTEGER,
  isOneOf,
  JSON_VALUE,
  TEXT,
  type ValueType,
} from '../model/types.js';
import { ask, derive, Param } from '../params/param.js';
import { isAbsent } from '../parse/shape.js';
import type { ComparisonArgs } from '../resolve/comparison-args.js';
import { isInScope, Operand } from '../resolve/context.js';
import { extreme, mayBeExtreme, readExtreme } from '../values/extremes.js';
import { plainDigits } from '../values/numbers.js';
import { ownTypeOf } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import { checkOrder, checkText } from '../functions/codecs.js';
import { mismatch, positionOf, textForm, withoutCodec } from '../functions/conversions.js';
import { comparable, widest } from '../functions/unify.js';

type Relation = '=' | '<' | '<=' | '>' | '>=';
type Pair = readonly [field: Expr, value: Expr];

/**
 * A JSON value is compared with values of its own type. A query string's text may stand for any of
 * them.
 */
function jsonReadings(input: ComparisonArgs, value: unknown): Literal[] {
  const own = input.literal(value, ask(value, ownTypeOf));
  if (!input.untyped) return [own];
  const other = ask(value, otherTypeOf);
  return other ? [own, input.literal(value, other)] : [own];
}

function otherTypeOf(value: unknown): ValueType | undefined {
  if (value === 'true' || value === 'false') return BOOLEAN;
  return plainDigits(value) ? DECIMAL : undefined;
}

function jsonFacet(json: Expr, { type }: Expr): Expr {
  if (type.kind === 'text') return call('json_string', TEXT, json);
  return type.kind === 'boolean'
    ? call('json_boolean', BOOLEAN, json)
    : call('json_number', DECIMAL, json);
}

const extremeIn = (type: ValueType, zone: Zone) => (value: unknown) =>
  readExtreme(value, type, zone);
const someExtremeIn = (type: ValueType, zone: Zone) => (list: unknown) =>
  listOf(list).some(extremeIn(type, zone));
const isNaNText = (value: unknown): boolean => value === 'NaN';

/** The ways to compare the field with a value that is not null. It passes if any of them does. */
function pairsOf(input: ComparisonArgs, value: unknown): Pair[] {
  const { subject } = input;
  if (value instanceof Operand)
    return [comparable(subject, value.expr, input.context.time, input.at)];
  const { zone } = input.context.time;
  const exported = mayBeExtreme(subject.type) && ask(value, extremeIn(subject.type, zone));
  if (exported) return [[subject, extreme(exported, subject.type)]];
  if (subject.type.kind !== 'json') return [[subject, input.literal(value)]];
  return jsonReadings(input, value).map((reading) => [jsonFacet(subject, reading), reading]);
}

function relate(relation: Relation, [field, value]: Pair): Expr {
  if (relation === '=') return test('=', field, value);
  if (field.type.kind === 'json')
    return test(relation, ...[field, value].map((json) => call('json_number', DECIMAL, json)));
  if (field.type.kind !== 'enum') return test(relation, field, value);
  return test(relation, positionOf(field), positionOf(value));
}

export function isEqual(input: ComparisonArgs, value: unknown): Expr {
  const { subject } = input;
  if (isAbsent(value)) return isNull(subject);
  if (value !== '') return or(pairsOf(input, value).map((pair) => relate('=', pair)));
  if (isInScope(input.context))
    throw invalidValue('In a scope, "" would match the rows without a value.');
  if (!isOneOf(subject.type, ['text', 'enum', 'json'])) return isNull(subject);
  // By length, since some collations hold a text of spaces equal to the empty one.
  const stored = textForm(withoutCodec(subject), input.context.time.calendar, input.at);
  return or([isNull(subject), test('=', call('length', INTEGER, stored), int(0))]);
}

export function isInOrder(input: ComparisonArgs, relation: Relation, value: unknown): Expr {
  if (isAbsent(value))
    throw invalidValue(`${quote(input.operator)} needs a value that is not null.`);
  // PostgreSQL puts NaN above every number, so a client's slip in arithmetic would select all rows.
  if (isOneOf(input.subject.type, ['decimal', 'float']) && ask(value, isNaNText)) {
    throw invalidValue(`${quote(input.operator)} needs a number, not NaN.`);
  }
  checkOrder(input.subject, input.at);
  return or(pairsOf(input, value).map((pair) => relate(relation, pair)));
}

const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : [value]);

/** One fraction makes a list of integers one of decimals. */
const elementOf = (type: ValueType, values: readonly Literal[]): ValueType =>
  isOneOf(type, ['integer', 'decimal']) ? widest(values) : type;

const valuesOf = (literals: readonly Literal[]): Literal['value'][] =>
  literals.map(({ value }) => value);

/** A list of plain values is one parameter, so that a plan serves lists of any length. */
function listFrom(list: Param, read: (value: unknown) => Literal, type: ValueType): Literal {
  const items = derive(list, (value) => listOf(value).map(read));
  return arrayOf(
    ask(items, (values) => elementOf(type, values)),
    derive(items, valuesOf),
  );
}

export function isOneOfList(input: ComparisonArgs): Expr {
  const { subject, given } = input;
  if (given === undefined) {
    throw invalidValue(`${quote(input.operator)} needs a list.`);
  }
  const { zone } = input.context.time;
  const isPlain =
    subject.type.kind !== 'json' &&
    !(mayBeExtreme(subject.type) && ask(given, someExtremeIn(subject.type, zone)));
  if (given instanceof Param && isPlain) {
    return test('in', subject, listFrom(given, input.readerOf(subject.type), subject.type));
  }
  const items = listOf(input.value);
  if (!items.length) return never(input.subject);
  const pairs = items.filter((item) => item !== null).flatMap((item) => pairsOf(input, item));
  // A JSON field is read as a text, a number or a boolean, and each reading has its own list.
  const lists = new Map<string, { field: Expr; values: Literal[] }>();
  const others: Expr[] = [];
  for (const [field, value] of pairs) {
    const list = lists.get(field.type.kind) ?? { field, values: [] };
    if (value.kind === 'literal') list.values.push(value);
    else others.push(test('=', field, value));
    if (list.values.length) lists.set(field.type.kind, list);
  }
  const inLists = [...lists.values()].map(({ field, values }) =>
    test('in', field, arrayOf(elementOf(field.type, values), valuesOf(values))),
  );
  return or([...inLists, ...others, items.includes(null) ? isNull(input.subject) : FALSE]);
}

function textOf(input: ComparisonArgs, value: unknown): Expr {
  if (isAbsent(value)) throw invalidValue(`${quote(input.operator)} needs text.`);
  return value instanceof Operand
    ? textForm(value.expr, input.context.time.calendar, input.at)
    : input.literal(value, TEXT);
}

export function search(input: ComparisonArgs, place: SearchPlace, ignoreCase: boolean): Expr {
  if (input.given === '' && isInScope(input.context))
    throw invalidValue('In a scope, "" would match every row.');
  const [whole, part] = [textOf(input, input.field), textOf(input, input.given)];
  return test('search', whole, part, text(place), literal(BOOLEAN, ignoreCase));
}

export function matches(input: ComparisonArgs, name: 'regex' | 'iregex'): Expr {
  const pattern = input.literal(input.value, TEXT);
  try {
    new RegExp(pattern.value as string, 'u');
  } catch {
    throw invalidValue(`${quote(input.value)} is not a regular expression.`);
  }
  return test(name, textOf(input, input.field), textOf(input, pattern.value));
}

export function holds(input: ComparisonArgs, which: 'has' | 'has_any' | 'has_all'): Expr {
  const container = withoutCodec(input.subject);
  const items = which === 'has' ? [input.value] : listOf(input.value);
  if (items.some(isAbsent))
    throw invalidValue(`${quote(input.operator)} needs values that are not null.`);
  if (!items.length && which === 'has_any') return never(container);
  const combine = which === 'has_any' ? or : and;
  const fields = items
    .filter((item) => item instanceof Operand)
    .map((item) => holdsField(input, item.expr));
  const values = items.filter((item) => !(item instanceof Operand));
  if (!values.length)
    return combine(which === 'has_all' ? [isPresent(container), ...fields] : fields);
  const { element } = container.type;
  const read = values.map((value) => input.literal(value, element ?? ownTypeOf(value)));
  const list = element
    ? arrayOf(element, valuesOf(read))
    : arrayOf(JSON_VALUE, read.map(jsonSpelling));
  return combine([test(which === 'has_any' ? 'has_any' : 'has_all', container, list), ...fields]);
}

const jsonSpelling = ({ type, value }: Literal): string =>
  type.kind === 'text' ? JSON.stringify(value) : String(value);

function holdsField({ subject, context, at }: ComparisonArgs, value: Expr): Expr {
  checkText(value, at);
  const { element } = subject.type;
  const isText = (kind: string): boolean => ['text', 'enum', 'uuid'].includes(kind);
  const item = isText(value.type.kind) ? textForm(value, context.time.calendar, at) : value;
  const isFlag = (kind: string): boolean => kind === 'boolean';
  const fits =
    !element ||
    (isText(element.kind) === isText(value.type.kind) &&
      isFlag(element.kind) === isFlag(value.type.kind));
  if (!fits || !isOneOf(item.type, ['text', 'integer', 'decimal', 'float', 'boolean'])) {
    throw mismatch(value, 'a value that this list can hold', at);
  }
  return test('has', subject, item);
}
