import type { RenderContext } from '../dialect.js';
import * as escapes from '../standard/escapes.js';
import { collate, text } from './values.js';

function replaced(json: string, replacement: escapes.Replacement, context: RenderContext): string {
  const sign = context.dialect.name === 'mariadb' ? '\\' : '$';
  const [pattern, by] = replacement((n) => sign + n).map((each) => text(each, context));
  return `REGEXP_REPLACE(${json}, ${pattern}, ${by})`;
}

const ifHolding = (json: string, part: string, changed: string, context: RenderContext): string =>
  `IF(LOCATE(${text(part, context)}, ${json}), ${changed}, ${json})`;

/** MariaDB compares JSON by its text, so the backslashes get their usual spelling back. */
export function withStandIns(column: string, context: RenderContext): string {
  const json = collate(column);
  const [short, long] = Object.values(escapes.BACKSLASH).map((each) => text(each, context));
  const toStandIns = escapes.toStandIns(escapes.HALF_A_PAIR);
  const mended = replaced(`REPLACE(${json}, ${short}, ${long})`, toStandIns, context);
  return ifHolding(json, '\\u', `REPLACE(${mended}, ${long}, ${short})`, context);
}

export function withoutStandIns(value: string, context: RenderContext): string {
  const json = collate(value);
  return ifHolding(json, '\\u0001', replaced(json, escapes.fromStandIns, context), context);
}
