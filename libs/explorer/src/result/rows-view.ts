import type { RowsAnswer } from '@lib/core';
import { button, h, scrolling } from '../dom.js';
import type { Member } from '../model/catalog.js';
import { facetsOf, facetsRequest } from '../model/facets.js';
import { columnsOf, PAGE_SIZE, rowKey, rowsRequest } from '../model/listing.js';
import type { Question } from '../model/question.js';
import { asText } from '../model/value-text.js';
import { capitalized, memberLabel, plural } from '../model/wording.js';
import { cellMaker, isNumber, type Row } from './cells.js';
import { facetList, type FacetControls } from './facet-list.js';
import { noRows, type ResultView } from './result-view.js';
import { sortingHeading, type Direction } from './table.js';

/** The view changes the exploration in place, and then calls one of these. */
export interface RowsControls extends FacetControls {
  paged: () => void;
  opened: () => void;
}

/** A page of rows with its facets. */
export function fetchRows(question: Question, signal: AbortSignal): Promise<RowsAnswer> {
  const { exploration, schema } = question;
  const facets = facetsRequest(facetsOf(schema), exploration, schema);
  return question.rows({ ...rowsRequest(exploration, schema), ...facets }, signal);
}

export function showRows(
  view: ResultView,
  question: Question,
  { results, count = 0, facets = {} }: RowsAnswer,
  controls: RowsControls,
) {
  const lists = facetsOf(question.schema).map((member) =>
    facetList(question, member, facets[member.name] ?? [], controls),
  );
  const frame = scrolling(
    'rows',
    h('div', { className: 'table' }, table(question, results, controls)),
  );
  const turned = () => {
    frame.scrollTop = 0;
    controls.paged();
  };
  const rows =
    count === 0
      ? noRows()
      : h('div', { className: 'card rows' }, frame, pager(question, count, turned));
  const side =
    lists.length > 0 && scrolling('facets', h('div', { className: 'card facets' }, ...lists));
  view.show(plural(count, 'row'), h('div', { className: 'listing' }, side, rows));
}

function table(question: Question, rows: Row[], controls: RowsControls) {
  const { exploration, schema } = question;
  const { listing } = exploration;
  const members = columnsOf(exploration, schema);
  const cells = members.map((member) => cellMaker(member, rows, question));
  const key = rowKey(schema);

  function line(row: Row, index: number) {
    const name = key ? asText(row[key]) : (listing.page - 1) * PAGE_SIZE + index + 1;
    const label = `Open row ${name}`;
    const control = h('button', { type: 'button', ariaLabel: label, title: label }, '›');
    // The button's click comes here too. A drag that selects a text is not meant as one.
    function onclick({ target }: Event) {
      if (target !== control && String(getSelection())) return;
      listing.opened = name;
      controls.opened();
    }
    const first = h('td', { className: 'drill' }, control);
    return h('tr', { onclick }, first, ...cells.map((cell) => cell(row)));
  }
  const headings = members.map((member) =>
    Object.assign(heading(question, member, controls), {
      className: isNumber(member) ? 'number' : '',
    }),
  );
  return h(
    'table',
    {},
    h('thead', {}, h('tr', {}, h('td', { className: 'drill' }), ...headings)),
    h('tbody', {}, ...rows.map(line)),
  );
}

function heading({ exploration: { listing } }: Question, member: Member, { paged }: RowsControls) {
  const label = capitalized(memberLabel(member));
  if (!member.uses.includes('filter')) return h('th', { scope: 'col' }, label);
  const orders = { ascending: member.name, descending: `-${member.name}` };
  const current = (Object.keys(orders) as Direction[]).find((way) => orders[way] === listing.order);
  return sortingHeading(label, current, 'ascending', (next) => {
    Object.assign(listing, { order: next && orders[next], page: 1 });
    paged();
  });
}

function pager({ exploration: { listing } }: Question, count: number, turned: () => void) {
  const last = Math.ceil(count / PAGE_SIZE);
  const turn = (text: string, page: number) => {
    const go = () => {
      listing.page = page;
      turned();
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
