import type { AnswerRow } from '@lib/core';
import { button, h } from '../dom.js';
import type { MeasureColumn } from '../model/plan.js';
import type { Summary } from '../model/summary.js';
import { asText } from '../model/value-text.js';
import { formatterOf, type Formatter } from './format.js';

/** Where a click on a group or a number leads. What is missing cannot be done here. */
export interface Ways {
  drill?: (row: AnswerRow) => void;
  rows?: (row: AnswerRow, column: MeasureColumn) => void;
}

/** Writes the numbers of an answer, each as a button that shows the rows behind it. */
export class Numbers {
  private readonly formatters = new Map<string, Formatter>();

  constructor(
    private readonly summary: Summary,
    private readonly ways: Ways,
    /** All the rows that will be shown, since they decide on a column's decimals together. */
    rows: AnswerRow[],
  ) {
    const timeZone = summary.question.exploration.timezone;
    for (const column of summary.plan.measures) {
      const values = rows.map((row) => row[column.name]);
      this.formatters.set(column.name, formatterOf(column, values, { timeZone }));
    }
  }

  text(row: AnswerRow, { name }: MeasureColumn): string {
    return (this.formatters.get(name) as Formatter)(row[name]);
  }

  /** Only a measure has rows of its own. A change, say, comes from those of two periods. */
  link(row: AnswerRow, column: MeasureColumn): HTMLElement | string {
    const { rows } = this.ways;
    const text = this.text(row, column);
    const isOnTimeline = this.summary.question.exploration.timeline;
    if (!rows || column.of || (isOnTimeline && !row._filters)) return text;
    return button(text, () => rows(row, column), {
      className: 'figure',
      title: `${asText(row[column.name])}. Show the rows of ${this.summary.rowText(row)}.`,
    });
  }

  cell(row: AnswerRow | undefined, column: MeasureColumn): HTMLElement {
    return h('td', { className: 'number' }, row && column.name in row && this.link(row, column));
  }
}
