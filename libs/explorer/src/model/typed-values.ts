// What people mean by what they type into a condition.
import type { FieldType } from '@lib/core';
import { condition } from '../../../client/src/tree.js';
import { isNumeric } from './amounts.js';
import { pathOf, type Rule } from './exploration.js';
import { splitList, takesText } from './operators.js';
import type { Question } from './question.js';
import { noRowsIfRefused } from './related-labels.js';

const localParts = new Intl.NumberFormat().formatToParts(1_000_000.5);
const localSign = (type: string) => localParts.find((part) => part.type === type)?.value;
const [THOUSANDS, DECIMAL = '.'] = [localSign('group'), localSign('decimal')];

const SECONDS: Record<string, number> = { w: 604_800, d: 86_400, h: 3600, m: 60, s: 1 };
/** The most commas that one value of a typed list is taken to have. */
const MOST_COMMAS = 5;

/** The type that a rule's values have. "Cost contains 1," takes a text. */
export function valueTypeOf({ schema }: Question, rule: Rule): FieldType | undefined {
  const { type, isRelation } = schema.valueOf(rule);
  return takesText(rule.operator) ? 'text' : isRelation ? undefined : type;
}

/** A typed value as the server takes it. What cannot be read stays, and is then refused by name. */
export function asSent(text: string, type?: FieldType): string {
  if (text.trim() === '') return '';
  if (isNumeric(type)) return numberIn(text) ?? text;
  return (type === 'duration' && secondsIn(text)) || text;
}

/** A value as its box shows it, so that `asSent` reads it back. */
export const asTyped = (value: string, type?: FieldType) =>
  isNumeric(type) && /^-?\d+\.\d+$/.test(value) ? value.replace('.', DECIMAL) : value;

/**
 * Reads `1,234.5`, `1.234,5`, `1 234` and `€12`. Only one sign before three digits, as in `1,000`,
 * can be meant either way, and the browser's language decides on that.
 */
function numberIn(text: string): string | undefined {
  const bare = text.replace(/[\s'’\p{Sc}]/gu, '').replace('−', '-');
  if (/^[+-]?\d*[.,]?\d+$/.test(bare)) {
    const isGrouped = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/.exec(bare)?.[1] === THOUSANDS;
    return bare.replace(/[.,]/, isGrouped ? '' : '.').replace(/^\+/, '');
  }
  const grouped = /^(-?\d{1,3}([.,])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?$/.exec(bare);
  return grouped
    ? [grouped[1].replace(/[.,]/g, ''), grouped[3]].filter(Boolean).join('.')
    : undefined;
}

/** Reads a duration as the page writes it: `2h 30m`. */
function secondsIn(text: string): string | undefined {
  const PART =
    /([\d.,]+)\s*(w|weeks?|d|days?|h|hrs?|hours?|m|min(?:ute)?s?|s|sec(?:ond)?s?)(?![a-z])/gi;
  if (text.replace(PART, '').trim()) return numberIn(text);
  const parts = [...text.matchAll(PART)];
  const seconds = parts.map(
    ([, amount, [unit]]) => Number(numberIn(amount)) * SECONDS[unit.toLowerCase()],
  );
  const sum = seconds.reduce((all, part) => all + part);
  return Number.isNaN(sum) ? undefined : String(Number(sum.toFixed(6)));
}

/** The values of a list that was typed with commas between them. */
export async function listIn(question: Question, rule: Rule, text: string): Promise<string[]> {
  const type = valueTypeOf(question, rule);
  const quoted = /^\s*"([^"]+)"\s*$/.exec(text)?.[1];
  if (quoted && type !== 'json') return [quoted];
  if (type === 'text') return textsIn(question, rule, text);
  if (question.namesRows(rule)) {
    return Promise.all(splitList(text).map((name) => keyNamed(question, rule, name)));
  }
  if (!isNumeric(type)) return splitList(text).map((part) => asSent(part, type));
  // `1,000` is one number, and `1,2` two, unless a comma stands before the decimals here.
  const isOne = (part: string) =>
    /^-?\d{1,3}(,\d{3})+(\.\d+)?$/.test(part) ||
    (DECIMAL === ',' && type !== 'integer' && numberIn(part));
  const parts = text.split(/;|,\s/).map((part) => part.trim());
  return parts
    .flatMap((part) => (isOne(part) ? part : splitList(part)))
    .map((part) => asSent(part, type));
}

async function keyNamed({ labels }: Question, { path }: Rule, name: string): Promise<string> {
  if (/^\d+$/.test(name)) return name;
  const keys = await labels.search(path, name);
  const exact = keys.find((key) => labels.textOf(path, key).toLowerCase() === name.toLowerCase());
  return exact ?? (keys.length === 1 ? keys[0] : name);
}

/**
 * A comma may part two texts or belong to one, so the data decides: the longest pieces that some
 * row has stay whole. `Refund, then cancel, VPN drops` is two titles. Where the data cannot be
 * asked, or knows none of the pieces, the text is one value.
 */
async function textsIn({ schema, catalog }: Question, rule: Rule, text: string): Promise<string[]> {
  const parts = text.split(',');
  const piece = (start: number, end: number) => parts.slice(start, end).join(',').trim();
  const endsFrom = (start: number) =>
    parts.slice(start, start + MOST_COMMAS + 1).map((_, length) => start + length + 1);
  const pieces = parts.flatMap((_, start) => endsFrom(start).map((end) => piece(start, end)));
  if (parts.length === 1) return pieces.filter(Boolean);

  const path = pathOf(rule);
  const spellings = new Set([text.trim(), ...pieces].map((each) => each.toLowerCase()));
  const rows = await catalog.api
    .aggregate(schema.resource, {
      aggregations: { _rows: { type: 'count' } },
      group_by: [path],
      filters: condition(`${path}__lower`, 'in', [...spellings]),
    })
    .catch(noRowsIfRefused);
  const known = rows.map((row) => row[path] as string).filter(Boolean);
  const stored = (typed: string) =>
    known.includes(typed)
      ? typed
      : known.find((value) => value.toLowerCase() === typed.toLowerCase());
  if (known.length === 0 || stored(text.trim())) return [stored(text.trim()) ?? text.trim()];

  const values: string[] = [];
  for (let start = 0; start < parts.length;) {
    const end = endsFrom(start).findLast((each) => stored(piece(start, each))) ?? start + 1;
    values.push(stored(piece(start, end)) ?? piece(start, end));
    start = end;
  }
  return values.filter(Boolean);
}
