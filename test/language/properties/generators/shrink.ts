import { LINKS, type Data } from '../evaluator/tables.js';

const isObject = (value: unknown): value is Record<string, any> =>
  typeof value === 'object' && value !== null;

/** Settings without which a node may be valid, but asks what the generators leave alone. */
const KEPT = [
  'value',
  'attribute',
  'operator',
  'type',
  'field',
  'call',
  'data',
  'args',
  'from',
  'of',
  'aggregate',
  'now',
  'ordering',
  'timeline',
  'unit',
  'to',
  'resource',
  'query',
  'outer',
  'size',
  'key',
];

/** The request with one part left out, or one node replaced by a child. */
export function* smallerJson(value: any, name = ''): Generator<any> {
  if (!isObject(value) || (name === 'value' && !value.query) || name === 'ordering') return;
  if (value.type === 'not') yield value.data;
  if (Array.isArray(value.data)) yield* value.data;
  if (value.call) yield* value.args.filter(isObject);

  for (const key of Object.keys(value)) {
    if (Array.isArray(value)) yield value.toSpliced(Number(key), 1);
    else if (!KEPT.includes(key) && !(name === 'limit' && key === 'limit'))
      yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key));
  }
  for (const [key, child] of Object.entries(value)) {
    for (const smaller of smallerJson(child, key)) {
      yield Array.isArray(value) ? value.with(Number(key), smaller) : { ...value, [key]: smaller };
    }
  }
}

const REQUIRED = ['created_by', 'ticket'];

/** The data without these rows, nor the rows that cannot stand without them. */
export function without(data: Data, table: string, ids: number[]): Data {
  if (ids.length === 0) return data;
  let rest = { ...data, [table]: data[table].filter((row) => !ids.includes(row.id)) };
  for (const [owner, name] of LINKS.filter(([, , target]) => target === table)) {
    const orphans = rest[owner].filter((row) => ids.includes(row[name]));
    const unlinked = (row) =>
      name === 'tags'
        ? row.tags.filter((id) => !ids.includes(id))
        : orphans.includes(row)
          ? null
          : row[name];
    if (REQUIRED.includes(name))
      rest = without(
        rest,
        owner,
        orphans.map((row) => row.id),
      );
    else rest = { ...rest, [owner]: rest[owner].map((row) => ({ ...row, [name]: unlinked(row) })) };
  }
  return rest;
}

/** The data without all of a table's rows, half of them, and so on down to one. */
export function* smallerData(data: Data): Generator<Data> {
  for (const parts of [1, 2, 4, 16]) {
    for (const table of Object.keys(data).reverse()) {
      const ids = data[table].map((row) => row.id);
      const size = Math.ceil(ids.length / parts);
      for (let start = 0; start < ids.length; start += size)
        yield without(data, table, ids.slice(start, start + size));
    }
  }
}
