import type { AnswerRow, FilterTree } from '@lib/core';
import { condition, not } from '../../../client/src/tree.js';
import { firstExploration, unusedCategory } from './defaults.js';
import {
  bucketOf,
  conjunction,
  pathOf,
  withKeys,
  type Exploration,
  type FieldRef,
  type FilterItem,
  type Measure,
  type RuleGroup,
  type Selection,
} from './exploration.js';
import type { KeyColumn, MeasureColumn } from './columns.js';
import type { Schema } from './schema.js';
import type { Summary } from './summary.js';
import { withRangeAsFilter } from './timeline.js';
import { fieldLabel, measureLabel, words } from './wording.js';

const FINER: Record<string, string | undefined> = {
  year: 'month',
  quarter: 'month',
  month: 'day',
  week: 'day',
  day: 'hour',
};

export function hasRowsBehind(summary: Summary, row: AnswerRow, column: MeasureColumn): boolean {
  const { rowsOf, measure } = column;
  const isKnown = rowsOf && (isOfItsGroup(summary, row, column) || row._filters?.[rowsOf]);
  return Boolean(isKnown) && summary.question.schema.of(measure).description.rows;
}

/** Whether a number counts the rows that its keys describe. If not, only the server knows. */
function isOfItsGroup(summary: Summary, row: AnswerRow, { rowsOf = '' }: MeasureColumn): boolean {
  const { aggregations, timeline } = summary.request;
  const { resource, window, active, shift } = aggregations[rowsOf];
  const hasPeriod = !timeline || summary.keysOf(row).includes(summary.plan.keys[0]);
  return hasPeriod && !(resource ?? window ?? active ?? shift);
}

/** The rows that one number of the answer was computed from. */
export function rowsBehind(summary: Summary, row: AnswerRow, column: MeasureColumn): Exploration {
  const { exploration, schema } = summary.question;
  const { measure } = column;
  const own = schema.of(measure);
  const isPlain = isOfItsGroup(summary, row, column);
  const filter = isPlain ? groupFilter(summary, row, measure) : fromServer(summary, row, column);
  // A named measure may have a filter of its own, which the server's tree already names.
  if (isPlain && own.namedMeasure(measure)) {
    const label = `counted in ${measureLabel(measure, schema)}`;
    filter.items.push({ label, tree: { type: 'measure', data: measure.type } });
  }
  filter.items.push(...havingValue(measure, own));

  const start = measure.resource ? firstExploration(own, exploration.timezone) : exploration;
  const listing = { ...start.listing, page: 1, facets: undefined };
  // The filter now says when. A range on top of it would hide last year's rows.
  const timeline = start.timeline && { unit: start.timeline.unit, at: start.timeline.at };
  return { ...start, view: 'rows', filter, listing, timeline, title: undefined };
}

/** A count of a field skips the rows that lack it. One of comments leads to their tickets. */
function havingValue({ type, path }: Measure, schema: Schema): FilterItem[] {
  const relation = path && schema.toManyPrefix({ path });
  if (!relation)
    return type === 'count' && path ? [{ path, operator: 'not_null', values: [] }] : [];
  const related = fieldLabel({ path: relation }, schema);
  const label = `each ${words(schema.resource)} that has some of these ${related}`;
  return [{ label, tree: condition(path, 'is_null', false) }];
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

/**
 * The filter so far, with a condition for each key of the group, so each can be removed. On a
 * timeline the period is one of the measure's own date, and the range may have cut it.
 */
function groupFilter(summary: Summary, row: AnswerRow, measure?: Measure): RuleGroup {
  const { exploration, schema } = summary.question;
  const isCut = summary.ends?.cuts.first ?? summary.ends?.cuts.after;
  const start = isCut ? withRangeAsFilter(exploration, schema, measure) : exploration;
  const filter = conjunction(start.filter);
  for (const key of summary.keysOf(row)) {
    const isTime = exploration.timeline && key === summary.plan.keys[0];
    const field = isTime ? { ...key.field, path: measure?.at ?? key.field.path } : key.field;
    filter.items.push(
      selectionOf(summary, row, { ...key, field, label: fieldLabel(field, schema) }),
    );
  }
  return filter;
}

/** The server's tree for a number holds the whole question, so its label says all of that. */
function fromServer(summary: Summary, row: AnswerRow, { rowsOf = '' }: MeasureColumn): RuleGroup {
  const { question, plan } = summary;
  const { filter, search, timeline } = question.exploration;
  const measure = plan.measures.find(({ name }) => name === rowsOf)?.label;
  const group = summary.keysOf(row).length > 0 ? summary.rowText(row) : 'the total';
  const narrowed = [question.describe(filter), search && `search: ${search}`].filter(Boolean);
  const label = [`behind “${measure}” in ${group}`, ...narrowed].join(', ');
  const tree = row._filters?.[rowsOf] as FilterTree;
  const ofTimeline = timeline && { path: timeline.at, isOfTimeline: true };
  return { join: 'and', items: [{ label, tree, ...ofTimeline }] };
}

export function selectionOf(summary: Summary, row: AnswerRow, key: KeyColumn): Selection {
  const { name, field } = key;
  const { timezone } = summary.question.exploration;
  // A bucket or a part of a date keeps its meaning when another zone is chosen later.
  const inZone = (filter: FilterTree): FilterTree =>
    field.suffix ? { type: 'with', data: { timezone, filter } } : filter;

  if (row._other !== name) {
    // This is not `=`, which with empty text would also match null.
    const tree = inZone(condition(pathOf(field), 'in', [row[name]]));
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
