// An answer holds amounts without their currencies. So beside each measure of money, the page asks
// for the least and the greatest currency of its rows.
import type { AggregationSpec, AnswerRow, FilterTree } from '@lib/core';
import { condition, group } from '../../../client/src/tree.js';
import type { KeyColumn, MeasureColumn } from './columns.js';
import { identity } from './groups.js';

/** Stands in place of a currency where the amounts are in several. */
export const MIXED = 'mixed currencies';

const EXTREMES = ['minimum', 'maximum'];
const extremeName = (type: string, name: string) => `_${type}_currency_of_${name}`;
const currencyName = ({ name }: MeasureColumn) => `_currency_of_${name}`;

/** The server ignores the letter case of a code, and spaces around it. */
export const asCurrency = (code: unknown) =>
  typeof code === 'string' ? code.trim().toUpperCase() || undefined : undefined;

export const currencyOf = (row: AnswerRow, column: MeasureColumn) =>
  row[currencyName(column)] as string | undefined;

/** The further results that tell the currency of a measure. */
export function currencySpecs(name: string, spec: AggregationSpec, currency: string) {
  const { type, field } = spec;
  const hasAmount: FilterTree = field
    ? condition(field, 'is_null', false)
    : { type: 'measure', data: type };
  return EXTREMES.map((extreme): [string, AggregationSpec] => [
    extremeName(extreme, name),
    { ...spec, type: extreme, field: currency, filter: group('and', [spec.filter, hasAmount]) },
  ]);
}

/** Notes each amount's currency in its row, for `currencyOf`. */
export function noteCurrencies(rows: AnswerRow[], keys: KeyColumn[], columns: MeasureColumn[]) {
  const money = columns.filter((column) => column.money?.currency);
  const measured = money.filter(({ name, rowsOf }) => rowsOf === name);
  for (const column of measured) {
    for (const row of rows) {
      const [least, greatest] = EXTREMES.map((type) =>
        asCurrency(row[extremeName(type, column.name)]),
      );
      const ifMixed = row[column.name] === null ? MIXED : undefined;
      row[currencyName(column)] = least === greatest ? least : ifMixed;
    }
  }
  for (const column of money.filter(({ rowsOf }) => !rowsOf)) {
    const sources = measured.filter(({ measure }) => measure === column.measure);
    noteAlongSeries(rows, keys, column, sources);
  }
}

/** A change or a running total takes in other periods, so its whole series needs one currency. */
function noteAlongSeries(
  rows: AnswerRow[],
  keys: KeyColumn[],
  column: MeasureColumn,
  sources: MeasureColumn[],
) {
  const time = keys.find(({ bucket }) => bucket);
  const others = keys.filter((key) => key !== time);
  const seriesOf = (row: AnswerRow) => identity(row, others) + String(row._total);
  const bySeries = new Map<string, string>();
  for (const row of rows) {
    const series = seriesOf(row);
    for (const currency of sources.flatMap((source) => currencyOf(row, source) ?? [])) {
      bySeries.set(series, (bySeries.get(series) ?? currency) === currency ? currency : MIXED);
    }
  }
  for (const row of rows) {
    const currency = bySeries.get(seriesOf(row));
    if (currency === MIXED) row[column.name] = null;
    if (currency === MIXED || column.derived?.kind === 'running_total') {
      row[currencyName(column)] = currency;
    }
  }
}
