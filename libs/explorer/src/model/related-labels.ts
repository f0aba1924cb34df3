import type { AnswerRow, FilterTree } from '@lib/core';
import { distance } from 'fastest-levenshtein';
import { RequestError } from '../../../client/src/request-error.js';
import { condition, group } from '../../../client/src/tree.js';
import type { Schema } from './schema.js';

/** How many keys one request asks about, and how many rows a search offers. */
const KEYS_AT_ONCE = 1000;
export const SUGGESTIONS = 12;
/** In how many letters a slip of the fingers may differ from the name. */
const SLIP = 2;

/** The labels of related rows by their keys, so that the page says "Email" rather than 3. */
export class RelatedLabels {
  /** By resource, then by key. */
  private readonly known = new Map<string, Map<string, string>>();

  constructor(private readonly schema: Schema) {}

  /** Rows that share a label are told apart by their keys. A row without one shows its key. */
  textOf(path: string, key: unknown): string {
    const labels = this.labelsAt(path);
    const label = labels.get(String(key));
    if (!label) return String(key);
    const isShared = [...labels].some(([other, text]) => text === label && other !== String(key));
    return isShared ? `${label} #${String(key)}` : label;
  }

  async load(path: string, keys: unknown[]): Promise<void> {
    const labels = this.labelsAt(path);
    const missing = [...new Set(keys)].filter((key) => !labels.has(String(key)) && key !== null);
    if (missing.length === 0) return;
    const asked = missing.slice(0, KEYS_AT_ONCE);
    await this.fetch(path, KEYS_AT_ONCE, (key) => condition(key, 'in', asked));
  }

  /** The keys of the first rows whose labels hold every word of the text. */
  async search(path: string, text: string): Promise<string[]> {
    const parts = text.split(/\s+/).filter(Boolean);
    const matching = (operator: string, wanted: string[]) =>
      this.fetch(path, SUGGESTIONS, (_, fields) => {
        const inSomeField = (part: string) =>
          fields.map((field) => condition(field, operator, part));
        return group(
          'and',
          wanted.map((part) => group('or', inSomeField(part))),
        );
      });
    // The row that is called just so may not be among the first of those whose labels contain it.
    const found = [...(text ? [matching('equals_any_case', [text])] : []), matching('*', parts)];
    return [...new Set((await Promise.all(found)).flat())];
  }

  /** The label that a misspelt name may have been meant for. */
  async resembling(path: string, text: string): Promise<string | undefined> {
    const keys = await this.fetch(path, KEYS_AT_ONCE, () => undefined);
    const labels = keys.map((key) => this.labelsAt(path).get(key) as string);
    const away = (label: string) => distance(label.toLowerCase(), text.toLowerCase());
    return labels.filter((label) => away(label) <= SLIP).sort((a, b) => away(a) - away(b))[0];
  }

  private labelsAt(path: string): Map<string, string> {
    const resource = this.schema.behind(path)?.resource ?? '';
    if (!this.known.has(resource)) this.known.set(resource, new Map());
    return this.known.get(resource) as Map<string, string>;
  }

  /** Asks the related resource if it has an endpoint, and otherwise goes through the relation. */
  private async fetch(
    path: string,
    limit: number,
    filterOf: (key: string, fields: string[]) => FilterTree | undefined,
  ): Promise<string[]> {
    const { catalog } = this.schema;
    const related = this.schema.behind(path);
    const names = related?.labelFields('group') ?? [];
    if (!related || names.length === 0) return [];

    const isOpen = catalog.resources.includes(related.resource);
    const key = isOpen ? 'pk' : path;
    const fields = names.map((name) => (isOpen ? name : `${path}.${name}`));
    const rows = await catalog.api
      .aggregate(isOpen ? related.resource : this.schema.resource, {
        aggregations: { _rows: { type: 'count' } },
        group_by: [key, ...fields],
        filters: filterOf(key, fields),
        limit: { limit, by_group: key },
      })
      .catch(noRowsIfRefused);

    const found = rows.filter((row) => row[key] !== null);
    for (const row of found) {
      const parts = fields.map((field) => row[field] as string | null);
      this.labelsAt(path).set(String(row[key]), parts.filter((part) => part !== null).join(' '));
    }
    return found.map((row) => String(row[key]));
  }
}

/** Labels and suggestions are a convenience. Where they are closed, the page does without. */
export function noRowsIfRefused(error: unknown): AnswerRow[] {
  if (error instanceof RequestError && error.status < 500) return [];
  throw error;
}
