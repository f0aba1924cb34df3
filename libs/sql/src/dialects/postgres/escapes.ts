import * as escapes from '../standard/escapes.js';
import { quoteText } from './quoting.js';
import { cast } from './values.js';

const { short, long } = escapes.BACKSLASH;

function replaced(text: string, replacement: escapes.Replacement): string {
  const [pattern, by] = replacement((n) => `\\${n}`).map(quoteText);
  return `REGEXP_REPLACE(${text}, ${pattern}, ${by}, 'g')`;
}

export function toJsonb(json: string): string {
  const text = cast(json, 'TEXT');
  const mended = replaced(
    `REPLACE(${text}, ${quoteText(short)}, ${quoteText(long)})`,
    escapes.toStandIns(`0000|${escapes.HALF_A_PAIR}`),
  );
  // The first test is the quickest, and the whole pattern the slowest by far.
  const [any, likely] = ['\\u', '\\\\u(0000|[dD])'].map(quoteText);
  const hasEscapes = `STRPOS(${text}, ${any}) > 0 AND ${text} ~ ${likely}`;
  return cast(`CASE WHEN ${hasEscapes} THEN ${mended} ELSE ${text} END`, 'JSONB');
}

export const textOfJsonb = (jsonb: string): string =>
  replaced(cast(jsonb, 'TEXT'), escapes.fromStandIns);
