import type { AnswerRow } from '@lib/core';
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
  type ChartDataset,
} from 'chart.js';
import DataLabels, { type Context } from 'chartjs-plugin-datalabels';
import { isNumeric, magnitude } from '../model/amounts.js';
import type { MeasureColumn } from '../model/columns.js';
import type { Drawing, Series } from './drawings.js';
import { isCurrencyCode } from './format.js';
import type { Numbers } from './numbers.js';
import { OTHER_COLOR } from './palette.js';

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);

/** Appended to a colour, so that areas that overlap show through each other. */
const FAINT = '40';
/** The pixels that a part of a stacked bar needs to hold its number. */
const ROOM = { height: 14, perDigit: 7 };

export interface ChartSettings {
  numbers: Numbers;
  hasLabels: boolean;
  onClick: (row: AnswerRow, measure: MeasureColumn, event: MouseEvent) => void;
}

export function drawChart(canvas: HTMLCanvasElement, drawing: Drawing, settings: ChartSettings) {
  const { kind, stacked, horizontal, series } = drawing;
  const { numbers, hasLabels, onClick } = settings;
  // The style sheet gives a canvas the colours of its text and its grid lines.
  const theme = getComputedStyle(canvas);
  Chart.defaults.color = theme.color;
  Chart.defaults.font.family = theme.fontFamily;

  const datasets = series.map((each, index) => datasetOf(each, index, drawing));
  const textAt = ({ datasetIndex, dataIndex }: Pick<Context, 'datasetIndex' | 'dataIndex'>) => {
    const { rows, measure } = series[datasetIndex];
    return rows[dataIndex] && numbers.text(rows[dataIndex], measure);
  };
  const widestLabel = () => {
    const texts = series.flatMap(({ rows, measure }) =>
      rows.map((row) => row && numbers.text(row, measure)),
    );
    return Math.max(...texts.map((text) => text?.length ?? 0)) * ROOM.perDigit + ROOM.perDigit;
  };
  const categories = {
    stacked,
    // This puts a line's points under the bars of the chart above.
    offset: kind !== 'area',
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
    grace: hasLabels && !horizontal ? '8%' : 0,
    suggestedMax: drawing.peak,
    border: { display: false },
    grid: { color: theme.borderColor },
    ticks: ticksOf(drawing, areWhole),
  };

  return new Chart<'bar' | 'line', (number | null)[]>(canvas, {
    type: kind === 'bar' ? 'bar' : 'line',
    data: { labels: drawing.labels, datasets },
    plugins: hasLabels ? [DataLabels] : [],
    options: {
      animation: false,
      maintainAspectRatio: false,
      layout: { padding: { right: hasLabels && horizontal ? widestLabel() : 0 } },
      indexAxis: horizontal ? 'y' : 'x',
      scales: horizontal ? { x: values, y: categories } : { x: categories, y: values },
      onHover: (_, [element]) => (canvas.style.cursor = element ? 'pointer' : ''),
      onClick: ({ native }, [element]) => {
        const clicked = element && series[element.datasetIndex];
        const row = clicked?.rows[element.index];
        if (row) onClick(row, clicked.measure, native as MouseEvent);
      },
      plugins: {
        legend: {
          display: drawing.hasLegend,
          align: 'end',
          labels: { boxWidth: 10, boxHeight: 10 },
        },
        tooltip: { callbacks: { label: (item) => `${item.dataset.label}: ${textAt(item)}` } },
        datalabels: labelsOf(drawing, textAt),
      },
    },
  });
}

function datasetOf(
  { label, color, measure, rows }: Series,
  index: number,
  { kind, stacked, hasLegend }: Drawing,
): ChartDataset<'bar' | 'line', (number | null)[]> {
  // Where there is no row, a stack must not be torn open: the part is nothing.
  const gap = kind === 'area' && stacked ? 0 : null;
  const data = rows.map((row) => magnitude(row?.[measure.name], measure) ?? gap);
  if (kind === 'bar') {
    const colors = rows.map((row) => (row?._other ? OTHER_COLOR : color));
    const backgroundColor = hasLegend ? color : colors;
    return { label, data, backgroundColor, borderRadius: 2, maxBarThickness: 56 };
  }
  return {
    label,
    data,
    borderColor: color,
    borderWidth: 2,
    backgroundColor: kind === 'area' ? color + FAINT : color,
    segment: { borderDash: measure.derived?.kind === 'last_year' ? [6, 4] : [] },
    fill: kind === 'area' && (stacked && index > 0 ? '-1' : 'origin'),
    pointBackgroundColor: color,
    pointHitRadius: 8,
  };
}

/** A number stands beyond its bar's end or, in a stack, inside its part if that has room. */
function labelsOf(drawing: Drawing, textAt: (place: Context) => string | undefined) {
  const { kind, stacked, horizontal, series } = drawing;
  const isInside = kind === 'bar' && stacked && series.length > 1;
  function display(place: Context) {
    const { chart, dataset, datasetIndex, dataIndex } = place;
    const text = textAt(place);
    if (!text || dataset.data[dataIndex] === null) return false;
    if (!isInside) return 'auto';
    const { width, height } = chart.getDatasetMeta(datasetIndex).data[
      dataIndex
    ] as unknown as DOMRect;
    return horizontal ? width >= text.length * ROOM.perDigit : height >= ROOM.height && 'auto';
  }
  return {
    display,
    formatter: (_: unknown, place: Context) => textAt(place),
    font: { size: 11, weight: 600 },
    padding: 0,
    offset: 6,
    ...(isInside
      ? { color: '#000' }
      : ({
          anchor: 'end',
          align: kind === 'area' && stacked && series.length > 1 ? 'bottom' : 'end',
        } as const)),
  };
}

/** An axis has the measure's currency or unit, and no half rows. */
function ticksOf({ series, currency: own }: Drawing, areWhole: boolean) {
  const { type, format } = series[0].measure;
  const given = own && isCurrencyCode(own) ? { style: 'currency', currency: own } : format;
  const { style, currency, unit } = (
    isNumeric(type) ? (given ?? {}) : {}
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
