// The values that are offered while a condition's value is typed.
import { condition } from '../../../client/src/tree.js';
import { pathOf, type Rule } from './exploration.js';
import type { Question } from './question.js';
import { ranked } from './ranking.js';
import { SUGGESTIONS } from './related-labels.js';
import { asText, NAMED_PARTS } from './value-text.js';

export interface Suggestion {
  value: string;
  /** How many rows have it. */
  count?: number;
}

/** Every value that the field can have, where they are few and known. */
export function allValues({ schema }: Question, rule: Rule): string[] | undefined {
  const { type, members } = schema.valueOf(rule);
  const part = NAMED_PARTS[rule.suffix ?? ''];
  if (part) return Array.from({ length: part.count }, (_, index) => String(index + 1));
  return type === 'boolean' ? ['true', 'false'] : members?.map(String);
}

/** The closest to what was typed come first, and one that is spelt exactly so before all. */
export async function suggestions(question: Question, rule: Rule, typed: string) {
  const textOf = ({ value }: Suggestion) => question.ruleValueText(value, rule);
  const closest = (all: Suggestion[]) => ranked(all, typed, (each) => [textOf(each)]);
  const all = allValues(question, rule)?.map((value) => ({ value }));
  const found: Suggestion[] = all ? closest(all) : await matching(question, rule, typed);
  const exact = found.filter((each) => textOf(each) === typed);
  return [...new Set([...exact, ...closest(found), ...found])];
}

async function matching(question: Question, rule: Rule, typed: string): Promise<Suggestion[]> {
  const { schema, catalog, labels } = question;
  if (question.namesRows(rule)) {
    return (await labels.search(rule.path, typed)).map((value) => ({ value }));
  }
  const { type, uses, isRelation } = schema.valueOf(rule);
  const isKeyInJson =
    type === 'json' && rule.path.split('.').length > schema.walk(rule.path).length;
  if (isRelation || !uses.includes('group') || !(type === 'text' || isKeyInJson)) return [];

  const path = pathOf(rule);
  // The text itself may be too rare to be among the most frequent of those that contain it.
  const searches = typed
    ? ['equals_any_case', '*'].map((operator) => condition(path, operator, typed))
    : [condition(path, 'is_null', false)];
  const answers = searches.map((filters) =>
    catalog.api.aggregate(schema.resource, {
      aggregations: { _rows: { type: 'count' } },
      group_by: [path],
      filters,
      limit: SUGGESTIONS,
    }),
  );
  const rows = (await Promise.all(answers)).flat().filter((row) => row[path] !== '');
  const counts = new Map(rows.map((row) => [asText(row[path]), row._rows as number]));
  return [...counts].map(([value, count]) => ({ value, count }));
}
