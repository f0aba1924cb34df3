import type { AnswerRow } from '@lib/core';
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import type { MeasureColumn } from '../model/plan.js';
import { isNumeric, magnitude } from './format.js';
import type { Numbers } from './numbers.js';
import type { Grid } from './series.js';

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);

const COLORS = [
  '#4f6bed',
  '#f2a33c',
  '#22a699',
  '#e5607b',
  '#8f6ad8',
  '#52b6e8',
  '#8ab33f',
  '#b5774c',
  '#d977c8',
  '#5f7fa8',
  '#d8c53a',
  '#3d9160',
];
const OTHER_COLOR = '#9aa3b2';
export const MAX_SERIES = COLORS.length;

/** What one chart shows. Several measures share a chart only where there is one series. */
export interface Drawing {
  grid: Grid;
  measures: MeasureColumn[];
  numbers: Numbers;
  onClick: (row: AnswerRow, measure: MeasureColumn, event: MouseEvent) => void;
}

/** Bars stack only where their sum is a true total. What does not add up is a line over time. */
export function shapeOf({ grid: { axis, splitBy }, measures }: Pick<Drawing, 'grid' | 'measures'>) {
  const stacked =
    measures.length === 1 && measures[0].additive && !splitBy.some((key) => key.overlaps);
  return {
    stacked,
    type: axis.bucket && !stacked ? 'line' : 'bar',
    horizontal: !axis.ordered,
  } as const;
}

export function drawChart(canvas: HTMLCanvasElement, drawing: Drawing) {
  const { grid, measures, numbers, onClick } = drawing;
  const { type, stacked, horizontal } = shapeOf(drawing);
  const traces = measures.flatMap((measure) =>
    grid.series.map((series) => ({ ...series, measure, rows: series.rows() })),
  );
  // The style sheet gives a canvas the colours of its text and its grid lines.
  const theme = getComputedStyle(canvas);
  Chart.defaults.color = theme.color;
  Chart.defaults.font.family = theme.fontFamily;

  const datasets = traces.map(({ label, isOther, measure, rows }, index) => {
    const color = isOther ? OTHER_COLOR : COLORS[index];
    return {
      label: label || measure.label,
      data: rows.map((row) => magnitude(row?.[measure.name], measure)),
      borderColor: color,
      backgroundColor:
        traces.length > 1 ? color : rows.map((row) => (row?._other ? OTHER_COLOR : color)),
      borderWidth: type === 'line' ? 2 : 0,
      borderRadius: 2,
      maxBarThickness: 56,
      pointHitRadius: 8,
    };
  });

  const categories = {
    stacked,
    // This puts a line's points under the bars of the chart above.
    offset: true,
    grid: { display: false },
    border: { color: theme.borderColor },
    ticks: { maxRotation: 0, autoSkipPadding: 12, autoSkip: !horizontal },
  };
  const areWhole = datasets.every(({ data }) =>
    data.every((value) => Number.isInteger(value ?? 0)),
  );
  const values = {
    stacked,
    beginAtZero: true,
    border: { display: false },
    grid: { color: theme.borderColor },
    ticks: ticksOf(measures[0], areWhole),
  };

  return new Chart(canvas, {
    type,
    data: { labels: grid.labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      indexAxis: horizontal ? 'y' : 'x',
      scales: horizontal ? { x: values, y: categories } : { x: categories, y: values },
      onHover: (_, [element]) => (canvas.style.cursor = element ? 'pointer' : ''),
      onClick: ({ native }, [element]) => {
        const trace = element && traces[element.datasetIndex];
        const row = trace?.rows[element.index];
        if (row) onClick(row, trace.measure, native as MouseEvent);
      },
      plugins: {
        legend: {
          display: grid.splitBy.length > 0 || measures.length > 1,
          align: 'end',
          labels: { boxWidth: 10, boxHeight: 10 },
        },
        tooltip: {
          callbacks: {
            label: ({ dataset, datasetIndex, dataIndex }) => {
              const { rows, measure } = traces[datasetIndex];
              const row = rows[dataIndex];
              return row && `${dataset.label}: ${numbers.text(row, measure)}`;
            },
          },
        },
      },
    },
  });
}

/** An axis has the measure's currency or unit, and no half rows. */
function ticksOf({ type, format }: MeasureColumn, areWhole: boolean) {
  const { style, currency, unit } = (
    isNumeric(type) ? (format ?? {}) : {}
  ) as Intl.NumberFormatOptions;
  const numbers = new Intl.NumberFormat(undefined, {
    style,
    currency,
    unit,
    maximumSignificantDigits: 10,
  });
  return {
    precision: areWhole && style !== 'percent' ? 0 : undefined,
    callback: (value: string | number) => numbers.format(Number(value)),
  };
}
