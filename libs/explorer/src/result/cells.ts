// How the values of the rows themselves are written.
import { h } from '../dom.js';
import { isNumeric } from '../model/amounts.js';
import { isRelation, type Member } from '../model/catalog.js';
import { countPath, currencyPath, isToMany, labelsBehind } from '../model/listing.js';
import { asCurrency } from '../model/money.js';
import type { Question } from '../model/question.js';
import { asText } from '../model/value-text.js';
import { formatterOf, moneyText, NO_VALUE } from './format.js';

export type Row = Record<string, unknown>;

export const isNumber = (member: Member) => !isRelation(member) && isNumeric(member.type);

/** Gives a member's text in a row, or nothing if it has no value. `rows` are all that are shown. */
export function writerOf(member: Member, rows: Row[], question: Question) {
  const { exploration, schema, labels } = question;
  const { name } = member;
  const options = { timeZone: exploration.timezone, exact: true };
  const format = formatterOf(
    member,
    rows.map((row) => row[name]),
    options,
  );
  const currencyAt = currencyPath(member, schema);

  return (row: Row): string | undefined => {
    if (isToMany(member)) return relatedText(member, row, question);
    if (row[name] === null) return undefined;
    if (isRelation(member)) return labels.textOf(name, row[name]);
    const currency = currencyAt && asCurrency(row[currencyAt]);
    return currency ? moneyText(row[name], currency, true) : format(row[name]);
  };
}

/** "bug, vip, and 2 more", or just how many rows there are if they have no labels. */
function relatedText(member: Member, row: Row, { schema }: Question): string | undefined {
  const count = Number(row[countPath(member)]);
  const fields = labelsBehind(member, schema);
  if (fields.length === 0 || !row[member.name]) return count.toLocaleString();
  const labelOf = (related: Row) =>
    fields
      .flatMap((field) => related[field] ?? [])
      .map(asText)
      .join(' ');
  const names = (row[member.name] as Row[]).map(labelOf);
  if (count > names.length) names.push(`and ${(count - names.length).toLocaleString()} more`);
  return names.join(', ') || undefined;
}

/** Makes a member's cell in each row. A text that is cut short is whole in the cell's title. */
export function cellMaker(member: Member, rows: Row[], question: Question) {
  const write = writerOf(member, rows, question);
  const className = isNumber(member) ? 'number' : '';
  return (row: Row): HTMLElement => {
    const text = write(row);
    if (text === undefined) return h('td', { className: `${className} made-up` }, NO_VALUE);
    const title = isRelation(member) ? text : asText(row[member.name]);
    return h('td', { className, title }, text);
  };
}
