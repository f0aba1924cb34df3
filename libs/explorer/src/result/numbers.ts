import type { AnswerRow } from '@lib/core';
import { button, h } from '../dom.js';
import type { MeasureColumn } from '../model/columns.js';
import { currencyOf, MIXED } from '../model/money.js';
import type { Summary } from '../model/summary.js';
import { asText } from '../model/value-text.js';
import { formatterOf, moneyText, type Formatter } from './format.js';

/** Where a click on a group or a number leads. What is missing cannot be done here. */
export interface Ways {
  drill?: (row: AnswerRow) => void;
  toRows: (row: AnswerRow, column: MeasureColumn) => (() => void) | undefined;
}

/** Writes the numbers of an answer, each as a button that shows the rows behind it. */
export class Numbers {
  private readonly formatters = new Map<string, Formatter>();

  constructor(
    private readonly summary: Summary,
    private readonly ways: Ways,
  ) {
    // A column's numbers decide on its decimals together.
    const { rows } = summary;
    const timeZone = summary.question.exploration.timezone;
    for (const column of summary.plan.measures) {
      const values = rows.map((row) => row[column.name]);
      this.formatters.set(column.name, formatterOf(column, values, { timeZone }));
    }
  }

  text(row: AnswerRow, column: MeasureColumn): string {
    const [value, currency] = [row[column.name], currencyOf(row, column)];
    if (currency === MIXED) return MIXED;
    if (currency && value !== null) return moneyText(value, currency);
    return (this.formatters.get(column.name) as Formatter)(value);
  }

  link(row: AnswerRow, column: MeasureColumn): HTMLElement | string {
    const text = this.text(row, column);
    const showRows = this.ways.toRows(row, column);
    if (!showRows) return text;
    return button(text, showRows, {
      className: 'figure',
      title: `${asText(row[column.name] ?? text)}. Show the rows of ${this.summary.rowText(row)}.`,
    });
  }

  cell(row: AnswerRow | undefined, column: MeasureColumn): HTMLElement {
    // A total has no change or running total.
    const isBlank = !row || !(column.name in row) || (row._total && column.spec?.of);
    return h('td', { className: 'number' }, !isBlank && this.link(row, column));
  }
}
