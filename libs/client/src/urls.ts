import { stringify } from './json.js';
import type { Query, RowQuery, RowsQuery } from './resource.js';

export const pathOf = (query: Pick<Query, 'resource'> | RowsQuery): string =>
  `/${encodeURIComponent(query.resource)}${'rows' in query ? '/rows' : ''}`;

/** Adds the parameters that have a value. */
export function withParameters(path: string, parameters: Record<string, string | undefined>) {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => !!entry[1]);
  return given.length ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

export function pathOfRow({ resource, key, row: { select, include, timezone } }: RowQuery): string {
  return withParameters(`${pathOf({ resource })}/rows/${encodeURIComponent(textOf(key))}`, {
    select: select?.toString(),
    include: include && stringify(include),
    timezone,
  });
}

/** The parts of a composite key are a line of CSV. */
function textOf(key: RowQuery['key']): string {
  const parts = [key].flat();
  const quoted = parts.map((part) => `"${String(part).replaceAll('"', '""')}"`);
  const text = (parts.length > 1 ? quoted : parts).join(',');
  // `fetch` drops these from a path, however they are escaped, and another route would answer.
  if (/^\.{0,2}$/.test(text)) throw new TypeError(`A URL cannot hold the key '${String(key)}'.`);
  return text;
}
