import { entryOf } from '../errors.js';
import type { FilterTree } from '../wire/index.js';

/**
 * A query string's value, which cannot say whether it is text, a number or a boolean. Only JSON
 * fields need to know.
 */
export class UntypedText {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

/** On a condition: the query parameter that it was made from, which is its place in errors. */
export const PARAMETER = Symbol('parameter');

/** Django's field lookups, and the operator that each stands for. */
export const LOOKUPS: Readonly<Record<string, string>> = {
  exact: '=',
  iexact: 'equals_any_case',
  contains: 'contains_case',
  icontains: '*',
  startswith: 'starts_with_case',
  istartswith: 'starts_with',
  endswith: 'ends_with_case',
  iendswith: 'ends_with',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  in: 'in',
  range: 'between',
  isnull: 'is_null',
};

const TAKING_LISTS = ['in', 'range'];

export function splitLookup(parameter: string): { path: string; lookup: string } {
  const end = parameter.lastIndexOf('__');
  const lookup = parameter.slice(end + 2);
  return end > 0 && entryOf(LOOKUPS, lookup)
    ? { path: parameter.slice(0, end), lookup }
    : { path: parameter, lookup: 'exact' };
}

/**
 * Reads parameters as django-filter does. One that is empty, as a form sends it, is no condition.
 * The values of a repeated `state=` are alternatives, as a multiple choice sends them.
 */
export function lookupConditions(parameters: Iterable<[string, string]>): [string, FilterTree][] {
  const byName = new Map<string, string[]>();
  for (const [name, value] of parameters) {
    if (!value.trim()) continue;
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)?.push(value);
  }
  return [...byName].flatMap(([name, values]) => {
    const { path, lookup } = splitLookup(name);
    const condition = (operator: string, value: unknown): [string, FilterTree] => {
      const data = { attribute: path, operator, value, [PARAMETER]: name.slice(0, 80) };
      return [name, { type: 'operator', data }];
    };
    if (lookup === 'exact' && values.length > 1) return [condition('in', values.map(untyped))];
    const read = (value: string): unknown =>
      TAKING_LISTS.includes(lookup) ? value.split(',').map(untyped) : untyped(value);
    return values.map((value) => condition(LOOKUPS[lookup], read(value)));
  });
}

const untyped = (value: string): UntypedText => new UntypedText(value);
