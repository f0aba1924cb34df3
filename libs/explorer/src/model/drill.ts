import type { AnswerRow, FilterTree } from '@lib/core';
import { condition, not } from '../../../client/src/tree.js';
import { firstExploration, unusedCategory } from './defaults.js';
import {
  bucketOf,
  conjunction,
  withKeys,
  type Exploration,
  type FieldRef,
  type FilterItem,
  type RuleGroup,
  type Selection,
} from './exploration.js';
import type { KeyColumn, MeasureColumn } from './columns.js';
import type { Summary } from './summary.js';
import { measureLabel } from './wording.js';

const FINER: Record<string, string | undefined> = {
  year: 'month',
  quarter: 'month',
  month: 'day',
  week: 'day',
  day: 'hour',
};

export function hasRowsBehind({ question }: Summary, row: AnswerRow, column: MeasureColumn) {
  const { rowsOf, measure } = column;
  const isPlaced = question.exploration.timeline ?? measure.resource;
  const isKnown = rowsOf && (!isPlaced || row._filters?.[rowsOf]);
  return Boolean(isKnown) && question.schema.of(measure).description.rows;
}

/** The rows that one number of the answer was computed from. */
export function rowsBehind(summary: Summary, row: AnswerRow, column: MeasureColumn): Exploration {
  const { exploration, schema } = summary.question;
  const { measure } = column;
  const { type, path, resource } = measure;
  const isPlaced = exploration.timeline ?? resource;
  const filter = isPlaced ? filterFromServer(summary, row, column) : groupFilter(summary, row);
  // A named measure may have a filter of its own, which only the server knows.
  if (!isPlaced && schema.namedMeasure(measure)) {
    const label = `counted in ${measureLabel(measure, schema)}`;
    filter.items.push({ label, tree: { type: 'measure', data: type } });
  }
  // A count of a field skips the rows that lack it.
  if (type === 'count' && path) filter.items.push({ path, operator: 'not_null', values: [] });

  const start = resource ? firstExploration(schema.of(measure), exploration.timezone) : exploration;
  const listing = { ...start.listing, page: 1, facets: undefined };
  return { ...start, view: 'rows', filter, listing, title: undefined };
}

/** Narrows to one group of the answer, and looks at it one level closer. */
export function drillInto(summary: Summary, row: AnswerRow): Exploration {
  const { exploration, schema } = summary.question;

  function closer({ name, field }: KeyColumn): FieldRef | undefined {
    if (row._other === name) return field;
    const finer = FINER[bucketOf(field) ?? ''];
    const tooFine = finer === 'hour' && schema.memberAt(field.path)?.type === 'date';
    return finer && !tooFine && row[name] !== null
      ? { ...field, suffix: `trunc__${finer}` }
      : undefined;
  }

  const narrowed = { ...exploration, filter: groupFilter(summary, row), title: undefined };
  const kept = summary.plan.keys.map(closer).filter((key) => key !== undefined);
  const added = kept.length < summary.plan.keys.length && unusedCategory(schema, narrowed);
  return withKeys(narrowed, added ? [...kept, added] : kept);
}

/** The filter so far, with a condition for each key of the group, so each can be removed. */
function groupFilter(summary: Summary, row: AnswerRow): RuleGroup {
  const filter = conjunction(summary.question.exploration.filter);
  filter.items.push(...summary.keysOf(row).map((key) => selectionOf(summary, row, key)));
  return filter;
}

/** Only the server can say which rows a timeline places here, or which of another resource's. */
function filterFromServer(summary: Summary, row: AnswerRow, column: MeasureColumn): RuleGroup {
  const { question, plan } = summary;
  const name = column.rowsOf as string;
  const label = [
    question.describe(question.exploration.filter),
    question.exploration.search,
    summary.keysOf(row).length > 0 && summary.rowText(row),
    plan.measures.find((measure) => measure.name === name)?.label,
  ];
  const selection: FilterItem = {
    label: label.filter(Boolean).join(', '),
    tree: row._filters?.[name] as FilterTree,
  };
  return { join: 'and', items: [selection] };
}

function selectionOf(summary: Summary, row: AnswerRow, key: KeyColumn): Selection {
  const { name, field } = key;
  const { timezone } = summary.question.exploration;
  // A bucket or a part of a date keeps its meaning when another zone is chosen later.
  const inZone = (filter: FilterTree): FilterTree =>
    field.suffix ? { type: 'with', data: { timezone, filter } } : filter;

  if (row._other !== name) {
    // This is not `=`, which with empty text would also match null.
    const tree = inZone(condition(name, 'in', [row[name]]));
    return { label: `${key.label}: ${summary.keyText(row, key)}`, tree, path: field.path };
  }

  const inTop = summary.groups.filter((group) => group._other !== name);
  const top = condition(name, 'in', [...new Set(inTop.map((group) => group[name]))]);
  const names = new Set(inTop.map((group) => summary.keyText(group, key)));
  const label = `${key.label}: other than ${[...names].join(', ')}`;
  if (!key.overlaps) return { label, tree: inZone(not(top)) };
  // A negation would ask that no tag is in the top. Other has the tickets with a tag outside it.
  const filter = condition('_in_top', '=', false);
  return {
    label,
    tree: { type: 'with', data: { timezone, annotations: { _in_top: top }, filter } },
  };
}
