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

interface Shape {
  kind: 'bar' | 'line' | 'area';
  stacked: boolean;
  horizontal: boolean;
}

export interface Drawing extends Shape {
  caption: string;
  hasLegend: boolean;
  currency?: string;
  labels: string[];
  series: Series[];
  /** How high its axis reaches at least. */
  peak?: number;
  /** Why it cannot be drawn, and what would help. It then has no series. */
  obstacle?: string;
}

/** `lines` are the table's, whose order a chart follows unless its axis has one of its own. */
export function drawingsOf(summary: Summary, lines: AnswerRow[]): Drawing[] {
  const { groups, plan } = summary;
  const rows = axisOf(plan.keys).ordered ? groups : [...lines, ...groups];
  const drawings = measuresByChart(summary).flatMap((measures): Drawing | Drawing[] => {
    // Euros and yen on one axis would say that 100 of each are the same.
    const all = groups.flatMap((row) => measures.flatMap((each) => currencyOf(row, each) ?? []));
    const currencies = [...new Set(all)].filter((currency) => currency !== MIXED).sort();
    if (currencies.length < 2) return drawing(summary, rows, measures, currencies[0]);
    return currencies.map((currency) => {
      const own = drawing(summary, rows, measures, currency);
      return { ...own, caption: `${own.caption}, in ${currency}` };
    });
  });
  return drawings.map((own) => {
    const pair = drawings.filter((other) => isOtherYearOf(own, other));
    return pair.length > 0 ? { ...own, peak: Math.max(...pair.map(peakOf)) } : own;
  });
}

/** Where this year and last year have a chart each, the two need one scale. */
function isOtherYearOf(a: Drawing, b: Drawing): boolean {
  const [first, second] = [a, b].map(({ series }) => series.at(0)?.measure);
  const isLastYearOf = (column?: MeasureColumn, base?: MeasureColumn) =>
    column?.derived?.kind === 'last_year' && column.derived.of === base?.name;
  return a.currency === b.currency && (isLastYearOf(first, second) || isLastYearOf(second, first));
}

function peakOf({ series, labels, stacked }: Drawing): number {
  const heights = labels.map((_, point) => {
    const sizes = series.map(
      ({ rows, measure }) => magnitude(rows[point]?.[measure.name], measure) ?? 0,
    );
    return stacked ? sizes.reduce((sum, size) => sum + size, 0) : Math.max(...sizes);
  });
  return Math.max(...heights);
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

/** An answer as a grid: one key along the axis, and a series for each combination of the rest. */
interface Grid {
  axis: KeyColumn;
  splitBy: KeyColumn[];
  /** The values of the axis and those of the other keys, each with a row that has it. */
  points: [id: string, row: AnswerRow][];
  splits: [id: string, row: AnswerRow][];
  rowAt: (split: string, point: string) => AnswerRow | undefined;
}

/** `own` are the rows that this chart draws. A time axis keeps the places of the others too. */
function gridOf(keys: KeyColumn[], rows: AnswerRow[], own: AnswerRow[]): Grid {
  const axis = axisOf(keys);
  const splitBy = keys.filter((key) => key !== axis);
  const cells = new Map(own.map((row) => [identity(row, splitBy) + identity(row, [axis]), row]));
  return {
    axis,
    splitBy,
    points: valuesOf(axis.ordered ? rows : own, [axis]),
    splits: valuesOf(own, splitBy),
    rowAt: (split, point) => cells.get(split + point),
  };
}

function drawing(
  summary: Summary,
  rows: AnswerRow[],
  measures: MeasureColumn[],
  currency?: string,
): Drawing {
  const isOwn = (row: AnswerRow) => measures.some((each) => currencyOf(row, each) === currency);
  const grid = gridOf(summary.plan.keys, rows, currency ? rows.filter(isOwn) : rows);
  const shape = shapeOf(grid, measures, summary.question.exploration.chart as Shape['kind']);
  const obstacle = obstacleTo(grid, measures, shape, summary);
  const unit = measures[0].type === 'duration' ? ', in hours' : '';
  return {
    ...shape,
    caption: measures.map(({ label }) => label).join(' · ') + unit,
    hasLegend: grid.splitBy.length > 0 || measures.length > 1,
    currency,
    labels: grid.points.map(([, row]) => summary.keyText(row, grid.axis)),
    series: obstacle ? [] : seriesOf(grid, measures, summary, currency),
    obstacle,
  };
}

/** Bars and areas stack only where their sum is a true total. Over time, the rest are lines. */
function shapeOf(
  { axis, splitBy }: Grid,
  measures: MeasureColumn[],
  chosen?: Shape['kind'],
): Shape {
  const [{ additive, money }] = measures;
  const addsUp =
    measures.length === 1 &&
    additive &&
    (!money || Boolean(money.currency)) &&
    !splitBy.some(({ overlaps }) => overlaps);
  const kind = chosen ?? (axis.bucket && !addsUp ? 'line' : 'bar');
  return { kind, stacked: addsUp && kind !== 'line', horizontal: kind === 'bar' && !axis.ordered };
}

/** What each colour stands for: a value or else a measure. The rest of a top N is always grey. */
function coloredIn({ splitBy, splits }: Grid, measures: MeasureColumn[]): string[] {
  if (splitBy.length === 0) return measures.map(({ label }) => label);
  const isRest = (row: AnswerRow) => splitBy.length === 1 && row._other === splitBy[0].name;
  return splits.filter(([, row]) => !isRest(row)).map(([id]) => id);
}

function seriesOf(grid: Grid, measures: MeasureColumn[], summary: Summary, currency?: string) {
  const { splitBy, splits, points, rowAt } = grid;
  const palette = paletteOf(String([summary.question.schema.resource, ...namesOf(splitBy)]));
  const isAlone = splitBy.length === 0 && measures.length === 1;
  const colors = isAlone ? undefined : palette.colorsOf(coloredIn(grid, measures));

  return measures.flatMap((measure) =>
    splits.map(([split, first]): Series => {
      const name = splitBy.length > 0 ? split : measure.label;
      const inCurrency = (row?: AnswerRow) =>
        row && currencyOf(row, measure) === currency ? row : undefined;
      return {
        label: splitBy.map((key) => summary.keyText(first, key)).join(' · ') || measure.label,
        color: colors ? (colors.get(name) ?? OTHER_COLOR) : MAIN_COLOR,
        measure,
        rows: points.map(([point]) => inCurrency(rowAt(split, point))),
      };
    }),
  );
}

function obstacleTo(grid: Grid, measures: MeasureColumn[], shape: Shape, { plan }: Summary) {
  function tooMany(what: string, count: number, most: number, keys: KeyColumn[], top: number) {
    if (count <= most) return undefined;
    // A top N helps only if it would be of the key that has too many values.
    const wouldBeRanked = keys.length === 1 && keys[0] === plan.keys.find(({ bucket }) => !bucket);
    const otherwise = keys[0]?.bucket ? 'Choose a longer period' : 'Remove a key or a measure';
    const advice = wouldBeRanked ? `Set Top to ${top} or less.` : `${otherwise}, or add a filter.`;
    const [room, has] = [most, count].map((number) => number.toLocaleString());
    return `A chart has room for ${room} ${what}, and this has ${has}. ${advice}`;
  }
  const most = MAX_POINTS[shape.horizontal ? 'horizontal' : 'vertical'];
  return (
    tooMany('series', coloredIn(grid, measures).length, MAX_SERIES, grid.splitBy, MAX_SERIES) ??
    tooMany('groups', grid.points.length, most, [grid.axis], most - 1)
  );
}
