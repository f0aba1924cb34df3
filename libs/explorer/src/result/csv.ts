import type { AnswerRow } from '@lib/core';
import { cellOf } from '../../../client/src/csv.js';
import type { Summary } from '../model/summary.js';

/**
 * The groups as the page lists them, with exact numbers. The page writes this file itself, because
 * the server's has neither the labels of related rows nor Other beside its period.
 */
export function summaryAsCsv(summary: Summary): Blob {
  const { listed, total, plan } = summary;
  const { keys, measures } = plan;
  const figures = (row: AnswerRow) => measures.map(({ name }) => row[name]);
  const records = [
    [...keys, ...measures].map(({ name }) => name),
    ...listed.map((row) => [...keys.map((key) => summary.keyText(row, key)), ...figures(row)]),
    ...(total ? [[...keys.map(() => '(total)'), ...figures(total)]] : []),
  ];
  const lines = records.map((record) => `${record.map(cellOf).join(',')}\r\n`);
  // Excel takes a file for UTF-8 only if it starts with a byte order mark.
  return new Blob(['\uFEFF', ...lines], { type: 'text/csv' });
}
