import { button, byId, h, type Child } from '../dom.js';
import type { Member } from '../model/catalog.js';
import {
  countPath,
  detailRequest,
  fieldsBehind,
  isToMany,
  labelsBehind,
  listable,
} from '../model/listing.js';
import { Question } from '../model/question.js';
import { capitalized, memberLabel, words } from '../model/wording.js';
import { cellMaker, isNumber, writerOf, type Row } from './cells.js';
import { NO_VALUE } from './format.js';

const dialog = () => byId<HTMLDialogElement>('detail');

export function hideDetail() {
  dialog().onclose = null;
  dialog().close();
  dialog().replaceChildren();
}

/** Shows all of the row that the listing has open, with its related rows. */
export async function showDetail(question: Question, signal: AbortSignal, closed: () => void) {
  const { exploration, schema } = question;
  const { results } = await question.rows(detailRequest(exploration, schema), signal);
  const row = results.at(0);
  const { opened } = exploration.listing;
  const name = typeof opened === 'number' ? `in row ${opened}` : opened;
  const title = `${capitalized(words(schema.resource))} ${name}`;
  const members = listable(schema);
  const isTable = (member: Member) =>
    isToMany(member) && labelsBehind(member, schema).length === 0 && row && member.name in row;

  const content = row
    ? [
        h(
          'dl',
          {},
          ...members.filter((each) => !isTable(each)).flatMap((each) => entry(each, row, question)),
        ),
        ...members.filter(isTable).flatMap((each) => relatedTable(each, row, question)),
      ]
    : [h('p', {}, 'This row is gone, or closed to you.')];
  const close = button('Close', () => dialog().close());
  const head = h('div', { className: 'heading' }, h('h2', { id: 'detail-title' }, title), close);
  dialog().replaceChildren(h('div', {}, head, ...content));
  dialog().onclose = closed;
  // The content fills the dialog, so a click on the dialog itself is one beside it.
  dialog().onclick = ({ target }) => void (target === dialog() && dialog().close());
  if (!dialog().open) dialog().showModal();
}

function entry(member: Member, row: Row, question: Question): HTMLElement[] {
  const text = writerOf(member, [row], question)(row);
  return [
    h('dt', {}, capitalized(memberLabel(member))),
    h('dd', { className: text === undefined ? 'made-up' : '' }, text ?? NO_VALUE),
  ];
}

function relatedTable(
  relation: Member,
  row: Row,
  { exploration, schema, catalog }: Question,
): Child[] {
  const rows = row[relation.name] as Row[];
  const count = Number(row[countPath(relation)]);
  const resource = schema.behind(relation.name)?.resource as string;
  const related = new Question({ ...exploration, resource }, catalog);
  const members = fieldsBehind(relation, schema);
  const cells = members.map((member) => cellMaker(member, rows, related));
  const headings = members.map((member) =>
    h(
      'th',
      { scope: 'col', className: isNumber(member) ? 'number' : '' },
      capitalized(memberLabel(member)),
    ),
  );
  const label = capitalized(memberLabel(relation));
  const shown = count > rows.length ? `the first ${rows.length} of ` : '';
  const table = h(
    'table',
    {},
    h('thead', {}, h('tr', {}, ...headings)),
    h('tbody', {}, ...rows.map((each) => h('tr', {}, ...cells.map((cell) => cell(each))))),
  );
  return [
    h('h3', {}, `${label} (${shown}${count.toLocaleString()})`),
    count > 0 &&
      h('div', { className: 'table', role: 'group', ariaLabel: label, tabIndex: 0 }, table),
  ];
}
