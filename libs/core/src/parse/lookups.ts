import { entryOf } from '../errors.js';
import type { Condition, FilterTree } from '../wire/index.js';

/** A query string's value, which cannot say whether it is text, a number or a boolean. Only JSON fields need to know. */
export class UntypedText {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }
}

/** On a condition: the query parameter that it was made from, which is its place in errors. */
export const PARAMETER = Symbol('parameter');

type Lookup = (value: string) => Omit<Condition, 'attribute'>;

const untyped = (value: string): UntypedText => new UntypedText(value);
const commaSeparated = (value: string): UntypedText[] =>
  value ? value.split(',').map(untyped) : [];

function operator(name: string, read: (value: string) => unknown = untyped): Lookup {
  return (value) => ({ operator: name, value: read(value) });
}

/** Django's field lookups, as conditions. */
const LOOKUPS: Record<string, Lookup> = {
  exact: operator('='),
  iexact: operator('equals_any_case'),
  contains: operator('contains_case'),
  icontains: operator('*'),
  startswith: operator('starts_with_case'),
  istartswith: operator('starts_with'),
  endswith: operator('ends_with_case'),
  iendswith: operator('ends_with'),
  gt: operator('>'),
  gte: operator('>='),
  lt: operator('<'),
  lte: operator('<='),
  in: operator('in', commaSeparated),
  range: operator('between', commaSeparated),
  isnull: operator('is_null'),
};

export function splitLookup(parameter: string): { path: string; lookup: string } {
  const end = parameter.lastIndexOf('__');
  const lookup = parameter.slice(end + 2);
  return end > 0 && entryOf(LOOKUPS, lookup)
    ? { path: parameter.slice(0, end), lookup }
    : { path: parameter, lookup: 'exact' };
}

export function lookupTree(parameter: string, value: string): FilterTree {
  const { path, lookup } = splitLookup(parameter);
  const data = { attribute: path, ...LOOKUPS[lookup](value), [PARAMETER]: parameter.slice(0, 80) };
  return { type: 'operator', data };
}
