export const COUNT = { n: { type: 'count' } };

export const condition = (attribute: string, operator: string, value?: unknown) => ({
  type: 'operator',
  data: { attribute, operator, value },
});
export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
export const named = (count: number, make: (index: number) => unknown) =>
  Object.fromEntries(times(count, (index) => [`a${index}`, make(index)]));
export const filtered = (filters: unknown) => ({ aggregations: COUNT, filters });

/** `core` inside `depth - 1` wrappers. */
export const nested = (
  depth: number,
  core: unknown,
  wrap: (inner: unknown, level: number) => unknown,
) => times(depth - 1, (level) => level).reduce(wrap, core);

/** A path from a ticket through so many to-many relations. */
export const hops = (count: number) =>
  times(count, (index) => (index % 2 ? 'tickets' : 'tags')).join('.');

/** Annotations that each use the one before twice, and the greatest value of the last. */
export function doubling(count: number, call = 'add', field = 'id') {
  const previous = (index: number) => ({ field: index ? `a${index - 1}` : field });
  return {
    annotations: named(count, (index) => ({ call, args: [previous(index), previous(index)] })),
    aggregations: { n: { type: 'maximum', field: `a${count - 1}` } },
  };
}

/** JSON text, since these values are too deep or too large for `JSON.stringify`. */
const withRaw = (body: unknown, raw: string) => JSON.stringify(body).replace('"RAW"', raw);
const deep = (open: string, core: string, close: string) =>
  open.repeat(20_000) + core + close.repeat(20_000);

const series = (unit: string, rest: object) => ({
  aggregations: COUNT,
  group_by: `created_at__trunc__${unit}`,
  ...rest,
});
const lagged = (type: string) =>
  series('day', { aggregations: { ...COUNT, d: { type, of: 'n', periods: 1e12 } } });
const growing = (inner: unknown) => ({ call: 'replace', args: [inner, 'e', 'e'.repeat(100)] });

/**
 * Small requests that ask for a great deal of work, and the limit or the code that refuses each.
 */
export const MULTIPLYING: [name: string, body: unknown, refusal: string][] = [
  ['40 annotations that each use the one before twice', doubling(40), 'limits.expressionSize'],
  ['the same for text', doubling(40, 'concat', 'title'), 'limits.expressionSize'],
  [
    '40 formulas that each use the one before twice',
    {
      aggregations: {
        id: COUNT.n,
        ...Object.fromEntries(
          Object.entries(doubling(40).annotations).map(([name, expression]) => [
            name,
            { type: 'formula', expression },
          ]),
        ),
      },
    },
    'limits.expressionSize',
  ],
  [
    'a text that grows a hundredfold, ten times',
    {
      aggregations: COUNT,
      annotations: { x: nested(11, { field: 'title' }, growing) },
      group_by: 'x',
    },
    'limits.expressionSize',
  ],
  [
    '5,000 suffixes on a path',
    { aggregations: COUNT, group_by: `title${'__lower'.repeat(5000)}` },
    'limits.nesting',
  ],
  [
    '5,000 keys into a JSON field',
    { aggregations: COUNT, group_by: `meta${'.a'.repeat(5000)}` },
    'limits.nesting',
  ],
  [
    '5,000 relations in a path',
    { aggregations: COUNT, group_by: `created_by${'.manager'.repeat(5000)}` },
    'limits.pathRelations',
  ],
  [
    'a value nested 20,000 deep',
    withRaw(filtered(condition('id', 'in', 'RAW')), deep('[', '1', ']')),
    'limits.nesting',
  ],
  [
    'a default nested 20,000 deep',
    withRaw(
      { aggregations: { n: { type: 'array_agg', field: 'id', default: 'RAW' } } },
      deep('[', '1', ']'),
    ),
    'limits.nesting',
  ],
  [
    'a tree nested 20,000 deep',
    withRaw(filtered('RAW'), deep('{"type":"not","data":', '{}', '}')),
    'limits.nesting',
  ],
  [
    'an expression nested 20,000 deep',
    withRaw(
      { aggregations: COUNT, annotations: { x: 'RAW' } },
      deep('{"call":"abs","args":[', '1', ']}'),
    ),
    'limits.nesting',
  ],
  [
    'a fill over 9,000 years',
    series('day', { fill: { from: '0500-01-01', to: '9500-01-01' } }),
    'limits.rows',
  ],
  [
    'the same by the second, in a zone',
    series('second', {
      fill: { from: '0500-01-01', to: '9500-01-01' },
      timezone: 'Europe/Amsterdam',
    }),
    'limits.rows',
  ],
  ['`previous` by 10^12 periods', lagged('previous'), 'limits.rows'],
  ['a moving average over 10^12 periods', lagged('moving_average'), 'limits.rows'],
  [
    'the number 1e999999',
    withRaw(filtered(condition('cost', '>', 'RAW')), '1e999999'),
    'invalid_value',
  ],
  ['the same as a string', filtered(condition('cost', '>', '1e999999')), 'invalid_value'],
  [
    'the number 1e-999999 as a string',
    filtered(condition('cost', '>', '1e-999999')),
    'invalid_value',
  ],
  ['eight to-many hops in a key', { aggregations: COUNT, group_by: hops(8) }, 'limits.toManyHops'],
  ['eight to-many hops in a filter', filtered(condition(hops(8), '=', 1)), 'limits.toManyHops'],
  [
    'eight quantifiers inside each other',
    filtered(
      nested(9, undefined, (filter, level) => ({
        type: 'some',
        data: { attribute: level % 2 ? 'tags' : 'tickets', filter },
      })),
    ),
    'limits.toManyHops',
  ],
];
