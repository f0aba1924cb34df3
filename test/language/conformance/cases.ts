import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { aggregate, link, type Question } from '../properties/evaluator/index.js';
import type { httpClient } from '../../support/http.js';
import { snapTo, withDoublesOf } from './tolerance.js';

export interface Case {
  name: string;
  request: { path: string; query?: Record<string, any>; user?: number; body?: any };
  expect: { ids?: number[]; body?: unknown; status?: number; code?: string };
}

const folder = new URL('cases/', import.meta.url);

/** The cases of each file, by its name. `format.mjs` lays out a file that was added. */
export const CASES: Record<string, Case[]> = Object.fromEntries(
  readdirSync(folder).map((file) => [
    basename(file, '.json'),
    JSON.parse(readFileSync(new URL(file, folder), 'utf8')),
  ]),
);

export const tables = link(JSON.parse(readFileSync('sample/helpdesk.json', 'utf8')));

/** A case's request, as the evaluator takes it. */
export function questionOf({ path, query, user, body }: Case['request']): Question {
  const filters = { type: 'and', data: [query?.filters, body?.filters] };
  return { resource: path.split('/').at(-1)!, user, request: { ...query, ...body, filters } };
}

/**
 * JSON does not say which numbers are doubles, so the evaluator is asked. It does not read the
 * route by GET, where the measure tells. Every other number must be exact.
 */
function doublesIn({ request, expect: { body } }: Case): unknown {
  if (request.path.endsWith('/rows')) return undefined;
  if (request.body) return aggregate(tables, questionOf(request));
  if (!/^(average|avg|percent|percentile)$/.test(request.query?.aggregation)) return undefined;
  const row = { value: { $double: 0 } };
  return Array.isArray(body) ? body.map(() => row) : row;
}

/** Sends a case to the sample, and fails unless the answer is the expected one. */
export async function check(helpdesk: ReturnType<typeof httpClient>, each: Case) {
  const {
    request: { path, query, user, body },
    expect: expected,
  } = each;
  const reply = await helpdesk.send(body ? 'POST' : 'GET', path, JSON.stringify(body), {
    query,
    user,
  });

  expect(`${reply.status} ${reply.text.slice(0, 400)}`).toMatch(
    new RegExp(`^${expected.status ?? 200} `),
  );

  if (expected.ids) {
    expect(reply.body.map((row) => row.id).sort((a, b) => a - b)).toEqual(expected.ids);
  } else if (expected.code) {
    expect(reply.body).toMatchObject({ code: expected.code, message: expect.any(String) });
  } else if (!isDeepStrictEqual(reply.body, expected.body)) {
    const marked = withDoublesOf(doublesIn(each), expected.body);
    expect(snapTo(marked, reply.body)).toEqual(marked);
  }
}
