// Which charts an answer gives, and what each of them shows.
import type { AnswerRow } from '@lib/core';
import { magnitude } from '../model/amounts.js';
import { axisOf, type KeyColumn, type MeasureColumn } from '../model/columns.js';
import { identity, valuesOf } from '../model/groups.js';
import { currencyOf, MIXED } from '../model/money.js';
import { namesOf } from '../model/plan.js';
import type { Summary } from '../model/summary.js';
import { MAIN_COLOR, MAX_SERIES, OTHER_COLOR, paletteOf } from './palette.js';

const MAX_POINTS = { horizontal: 60, vertical: 2000 };

/** One line, or the bars of one colour. */
export interface Series {
  label: string;
  color: string;
  measure: MeasureColumn;
  /** One for each label of the axis. */
  rows: (AnswerRow | undefined)[];
}

export interface Drawing {
  caption: string;
  kind: 'bar' | 'line' | 'area';
  stacked: boolean;
  horizontal: boolean;
  hasLegend: boolean;
  currency?: string;
  labels: string[];
  series: Series[];
  /** Why it cannot be drawn, and what would help. It then has no series. */
  obstacle?: string;
}

/** `lines` are the table's, whose order a chart follows unless its axis has one of its own. */
export function drawingsOf(summary: Summary, lines: AnswerRow[]): Drawing[] {
  const { groups, plan } = summary;
  const rows = axisOf(plan.keys).ordered ? groups : [...lines, ...groups];
  return measuresByChart(summary).flatMap((measures) => {
    // Euros and yen on one axis would say that 100 of each are the same.
    const all = groups.flatMap((row) => measures.flatMap((each) => currencyOf(row, each) ?? []));
    const currencies = [...new Set(all)].filter((currency) => currency !== MIXED).sort();
    if (currencies.length < 2) return drawing(summary, rows, measures, currencies[0]);
    return currencies.map((currency) => {
      const own = drawing(summary, rows, measures, currency);
      return { ...own, caption: `${own.caption}, in ${currency}` };
    });
  });
}

/**
 * The measures of each chart. A derived column is drawn in place of its measure, and last year
 * beside it. On a timeline, measures of the same kind share a chart, so that opened and closed can
 * be compared. A chart that is split by a key has only one measure.
 */
function measuresByChart({ plan, groups, question }: Summary): MeasureColumn[][] {
  const isReplaced = ({ name }: MeasureColumn) => {
    const kinds = plan.measures.flatMap(({ derived }) =>
      derived?.of === name ? derived.kind : [],
    );
    return kinds.length > 0 && !kinds.includes('last_year');
  };
  const drawn = plan.measures.filter(
    (column) =>
      !isReplaced(column) &&
      !(column.derived?.kind === 'last_year' && column.compute) &&
      !groups.some((row) => Number.isNaN(magnitude(row[column.name], column))),
  );
  if (!question.exploration.timeline || plan.keys.length > 1) return drawn.map((each) => [each]);

  const kindOf = ({ measure: { type, path, resource }, derived }: MeasureColumn) =>
    String([type, path, path && resource, derived?.kind === 'last_year' ? '' : derived?.kind]);
  const kinds = [...new Set(drawn.map(kindOf))];
  return kinds.map((kind) => drawn.filter((column) => kindOf(column) === kind));
}

function drawing(
  summary: Summary,
  rows: AnswerRow[],
  measures: MeasureColumn[],
  currency?: string,
): Drawing {
  const { plan, question } = summary;
  const axis = axisOf(plan.keys);
  const splitBy = plan.keys.filter((key) => key !== axis);
  const fits = (row: AnswerRow, measure: MeasureColumn) =>
    (currencyOf(row, measure) ?? currency) === currency;
  const own = rows.filter(
    (row) => !currency || measures.some((each) => currencyOf(row, each) === currency),
  );
  const points = valuesOf(axis.ordered ? rows : own, [axis]);
  const splits = valuesOf(splitBy.length > 0 ? own : rows, splitBy);
  const isOther = (row: AnswerRow) => splitBy.length === 1 && row._other === splitBy[0].name;

  const [{ additive, money, type }] = measures;
  // Bars and areas stack only where their sum is a true total.
  const addsUp =
    measures.length === 1 &&
    additive &&
    (!money || Boolean(money.currency)) &&
    !splitBy.some(({ overlaps }) => overlaps);
  const chosen = question.exploration.chart as Drawing['kind'] | undefined;
  const kind = chosen ?? (axis.bucket && !addsUp ? 'line' : 'bar');
  const horizontal = kind === 'bar' && !axis.ordered;
  const shape = {
    caption:
      measures.map(({ label }) => label).join(' · ') + (type === 'duration' ? ', in hours' : ''),
    kind,
    stacked: addsUp && kind !== 'line',
    horizontal,
    hasLegend: splitBy.length > 0 || measures.length > 1,
    currency,
    labels: points.map(([, row]) => summary.keyText(row, axis)),
  };

  const colored =
    splitBy.length > 0
      ? splits.filter(([, row]) => !isOther(row)).map(([id]) => id)
      : measures.map(({ label }) => label);
  const mostPoints = MAX_POINTS[horizontal ? 'horizontal' : 'vertical'];
  const obstacle =
    tooMany(colored.length, MAX_SERIES, 'series', splitBy, summary) ??
    tooMany(points.length, mostPoints, kind === 'bar' ? 'bars' : 'points', [axis], summary);
  if (obstacle) return { ...shape, series: [], obstacle };

  const colors = paletteOf(String([question.schema.resource, ...namesOf(splitBy)])).colorsOf(
    colored,
  );
  const cells = new Map(rows.map((row) => [identity(row, splitBy) + identity(row, [axis]), row]));
  const series = measures.flatMap((measure) =>
    splits.map(([id, first]) => ({
      label: splitBy.map((key) => summary.keyText(first, key)).join(' · ') || measure.label,
      color: shape.hasLegend
        ? (colors.get(splitBy.length > 0 ? id : measure.label) ?? OTHER_COLOR)
        : MAIN_COLOR,
      measure,
      rows: points
        .map(([point]) => cells.get(id + point))
        .map((row) => (row && fits(row, measure) ? row : undefined)),
    })),
  );
  return { ...shape, series };
}

/** A top N helps only if it is of the key that has too many values. */
function tooMany(count: number, most: number, what: string, keys: KeyColumn[], summary: Summary) {
  if (count <= most) return undefined;
  const ranked = summary.plan.keys.find(({ bucket }) => !bucket);
  const advice =
    keys.length === 1 && keys[0] === ranked
      ? `Set Top to ${what === 'series' ? most : most - 1} or less.`
      : keys[0]?.bucket
        ? 'Choose a longer period, or add a filter.'
        : 'Remove a key, or add a filter.';
  const [room, has] = [most, count].map((number) => number.toLocaleString());
  return `A chart has room for ${room} ${what}, and this has ${has}. ${advice}`;
}
