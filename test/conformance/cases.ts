import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Question } from '../properties/evaluator/index.js';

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

/** A case's request, as the evaluator takes it. */
export function questionOf({ path, query, user, body }: Case['request']): Question {
  const filters = { type: 'and', data: [query?.filters, body?.filters] };
  return { resource: path.split('/').at(-1)!, user, request: { ...query, ...body, filters } };
}
