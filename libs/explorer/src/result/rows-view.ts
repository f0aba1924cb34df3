import type { FacetValue, RowsAnswer } from '@lib/core';
import { button, h, input } from '../dom.js';
import { isRelation, type Member } from '../model/catalog.js';
import {
  columnsOf,
  FACET_VALUES,
  facetRule,
  facetsOf,
  PAGE_SIZE,
  rowsRequest,
  toggleFacet,
} from '../model/listing.js';
import type { Question } from '../model/question.js';
import { asText } from '../model/value-text.js';
import { capitalized, memberLabel, plural } from '../model/wording.js';
import { formatterOf, isNumeric, NO_VALUE } from './format.js';
import { noRows, type ResultView } from './result-view.js';

/** The view changes the exploration in place, and then calls one of these. */
export interface RowsControls {
  paged: () => void;
  filtered: () => void;
}

/** A page of rows with its facets, and the labels of the related rows in both. */
export async function fetchRows(question: Question, signal: AbortSignal): Promise<RowsAnswer> {
  const { exploration, schema, catalog, labels } = question;
  const facets = Object.fromEntries(
    facetsOf(schema).map(({ name }) => [name, { limit: FACET_VALUES }]),
  );
  const rows = { ...rowsRequest(exploration, schema), facets };
  const answer = await catalog.api.send<RowsAnswer>({ resource: schema.resource, rows }, signal);
  const keysAt = (name: string) => [
    ...answer.results.map((row) => row[name] ?? null),
    ...(answer.facets?.[name] ?? []).map(({ value }) => value),
  ];
  await Promise.all(
    schema.description.relations.map(({ name }) => labels.load(name, keysAt(name))),
  );
  return answer;
}

export function showRows(
  view: ResultView,
  question: Question,
  { results, count = 0, facets = {} }: RowsAnswer,
  controls: RowsControls,
) {
  const lists = facetsOf(question.schema).map((member) =>
    facet(question, member, facets[member.name] ?? [], controls),
  );
  const rows =
    count === 0
      ? noRows()
      : h(
          'div',
          { className: 'card rows' },
          h('div', { className: 'table' }, table(question, results, controls)),
          pager(question, count, controls),
        );
  const side = lists.length > 0 && h('div', { className: 'card facets' }, ...lists);
  view.show(plural(count, 'row'), h('div', { className: 'listing' }, side, rows));
}

function table(question: Question, rows: RowsAnswer['results'], controls: RowsControls) {
  const { exploration, schema, labels } = question;
  const columns = columnsOf(exploration, schema).map((member) => {
    const values = rows.map((row) => row[member.name]);
    const write = isRelation(member)
      ? (key: unknown) => (key === null ? NO_VALUE : labels.textOf(member.name, key))
      : formatterOf(member, values, { timeZone: exploration.timezone, exact: true });
    const className = !isRelation(member) && isNumeric(member.type) ? 'number' : '';
    return { member, write, className };
  });
  const line = (row: Record<string, unknown>) =>
    h(
      'tr',
      {},
      ...columns.map(({ member: { name }, write, className }) =>
        row[name] === null
          ? h('td', { className: `${className} made-up` }, NO_VALUE)
          : h('td', { className, title: asText(row[name]) }, write(row[name])),
      ),
    );
  const headings = columns.map(({ member, className }) =>
    Object.assign(sortingHeading(question, member, controls), { className }),
  );
  return h(
    'table',
    {},
    h('thead', {}, h('tr', {}, ...headings)),
    h('tbody', {}, ...rows.map(line)),
  );
}

/** Clicks go through ascending, descending and unsorted. */
function sortingHeading({ exploration }: Question, member: Member, { paged }: RowsControls) {
  const { listing } = exploration;
  const label = capitalized(memberLabel(member));
  const orders = [member.name, `-${member.name}`];
  const place = orders.indexOf(listing.order ?? '');
  const sort = () => {
    Object.assign(listing, { order: orders[place + 1], page: 1 });
    paged();
  };
  return h(
    'th',
    { scope: 'col', ariaSort: ['ascending', 'descending'][place] ?? null },
    member.uses.includes('filter') ? button(label, sort, { ariaLabel: `Sort by ${label}` }) : label,
  );
}

function pager({ exploration: { listing } }: Question, count: number, { paged }: RowsControls) {
  const last = Math.ceil(count / PAGE_SIZE);
  const turn = (text: string, page: number) => {
    const go = () => {
      listing.page = page;
      paged();
    };
    return button(text, go, { disabled: page < 1 || page > last });
  };
  return h(
    'nav',
    { className: 'pager', ariaLabel: 'Pages' },
    h('span', { className: 'hint' }, `Page ${listing.page} of ${last.toLocaleString()}`),
    turn('Previous', Math.min(listing.page - 1, last)),
    turn('Next', listing.page + 1),
  );
}

function facet(question: Question, member: Member, values: FacetValue[], controls: RowsControls) {
  const { exploration } = question;
  const { name: path } = member;
  const ticked = facetRule(exploration, path)?.values ?? [];
  const counts = new Map(
    values.map(({ value, count }) => [value === null ? null : asText(value), count]),
  );
  // A ticked value stays on the list when it is no longer among the most frequent.
  const options = [...new Set([...counts.keys(), ...ticked])].map((value) => {
    const text = question.keyText(value, { path });
    const box = input(text, { type: 'checkbox', checked: ticked.includes(value) }, () => {
      toggleFacet(exploration, path, value);
      controls.filtered();
    });
    const count = counts.get(value)?.toLocaleString();
    return h('label', { className: 'check' }, box, h('span', {}, text), h('small', {}, count));
  });
  return h('fieldset', {}, h('legend', {}, capitalized(memberLabel(member))), ...options);
}
