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
import { magnitude, measureText } from './format.js';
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
  '#2f4b8f',
  '#d8c53a',
  '#1f7a54',
];
const OTHER_COLOR = '#9aa3b2';
export const MAX_SERIES = COLORS.length;

/** Bars stack only where their sum is a true total. Values that do not add up are lines over time. */
export function shapeOf({ axis, splitBy }: Grid, { additive }: MeasureColumn) {
  const stacked = additive && !splitBy.some((key) => key.overlaps);
  return {
    stacked,
    type: axis.bucket && !stacked ? 'line' : 'bar',
    horizontal: !axis.ordered,
  } as const;
}

export function drawChart(
  canvas: HTMLCanvasElement,
  grid: Grid,
  measure: MeasureColumn,
  drill: (row: AnswerRow) => void,
) {
  const { type, stacked, horizontal } = shapeOf(grid, measure);
  const rows = grid.series.map((series) => series.rows());
  const theme = getComputedStyle(canvas);
  Chart.defaults.color = theme.getPropertyValue('--muted');
  Chart.defaults.font.family = theme.fontFamily;

  const datasets = grid.series.map(({ label, isOther }, index) => {
    const color = isOther ? OTHER_COLOR : COLORS[index];
    return {
      label,
      data: rows[index].map((row) => (row ? magnitude(row, measure) : null)),
      borderColor: color,
      backgroundColor: grid.splitBy.length
        ? color
        : rows[index].map((row) => (row?._other ? OTHER_COLOR : color)),
      borderWidth: type === 'line' ? 2 : 0,
      borderRadius: 2,
      maxBarThickness: 56,
      pointHitRadius: 8,
    };
  });

  const categories = {
    stacked,
    // Puts a line's points under the bars of the chart above.
    offset: true,
    grid: { display: false },
    ticks: { maxRotation: 0, autoSkipPadding: 12, autoSkip: !horizontal },
  };
  const values = {
    stacked,
    beginAtZero: true,
    border: { display: false },
    grid: { color: theme.getPropertyValue('--line') },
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
      onClick: (_, [element]) => {
        const row = element && rows[element.datasetIndex][element.index];
        if (row) drill(row);
      },
      plugins: {
        legend: {
          display: grid.splitBy.length > 0,
          align: 'end',
          labels: { boxWidth: 10, boxHeight: 10 },
        },
        tooltip: {
          callbacks: {
            label: ({ dataset, datasetIndex, dataIndex }) => {
              const row = rows[datasetIndex][dataIndex];
              return row && `${dataset.label || measure.label}: ${measureText(row, measure)}`;
            },
          },
        },
      },
    },
  });
}
