import { cellOf } from '../../../client/src/csv.js';
import { durationText } from '../model/amounts.js';
import type { Field } from './records.js';

export function asCsv(records: Field[][]): Blob {
  const fieldOf = ({ value, type }: Field) =>
    cellOf(type === 'duration' && value ? durationText(value) : value);
  const lines = records.map((record) => `${record.map(fieldOf).join(',')}\r\n`);
  // Excel takes a file for UTF-8 only if it starts with a byte order mark.
  return new Blob(['\uFEFF', ...lines], { type: 'text/csv' });
}
