// The server converts a value to the character set of the column beside it, and refuses the whole
// statement if it cannot, as with an emoji beside a column in utf8mb3. Then the column is converted
// instead. Any other value leaves it as it is, with its collation and its index.
import { ask, derive, isOneOf, itemsOf, literal, TEXTS } from '@lib/core';
import { containsSql, type SqlExpr } from '../../ast/expr.js';
import type { Dialect, Primitive, RenderContext } from '../dialect.js';
import { isValue, paramOf } from '../standard/primitives.js';
import { toBytes } from './columns.js';
import { collate, text } from './values.js';

/** MySQL's latin1 is Windows-1252. Beside a set that is not listed, the server has its say. */
const REPERTOIRES: Readonly<Record<string, RegExp | undefined>> = {
  utf8: /^[\0-\uffff]*$/u,
  utf8mb3: /^[\0-\uffff]*$/u,
  ucs2: /^[\0-\uffff]*$/u,
  latin1: /^[\0-\x7f\xa0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]*$/,
  ascii: /^[\0-\x7f]*$/,
};

/** Whether every column in an expression can hold a text. Nothing if they can hold any. */
function holderOf(expr: SqlExpr, context: RenderContext): ((text: string) => boolean) | undefined {
  const repertoires: RegExp[] = [];
  containsSql(expr, (node) => {
    const repertoire = REPERTOIRES[context.stored(node)?.column.charset ?? ''];
    if (repertoire) repertoires.push(repertoire);
    return false;
  });
  if (!repertoires.length) return undefined;
  return (value) => repertoires.every((repertoire) => repertoire.test(value));
}

const isText = ({ type }: SqlExpr): boolean => isOneOf(type, TEXTS);

function widening(primitive: Primitive): Primitive {
  return (args, call, context) => {
    const values = call.args.filter((arg) => isText(arg) && isValue(arg));
    if (!values.length) return primitive(args, call, context);
    const widened = call.args.map((arg, i) => {
      const holds = isText(arg) && holderOf(arg, context);
      const fits = !holds || values.every((value) => ask(paramOf(value), holds));
      return fits ? args[i] : collate(args[i]);
    });
    return primitive(widened, call, context);
  };
}

const MIXING_TEXTS = [
  ...(['=', '<', '<=', '>', '>=', 'same', 'if', 'switch', 'coalesce', 'nullif'] as const),
  ...(['greatest', 'least', 'concat_ws', 'replace'] as const),
];

export function mindingCharsets(primitives: Dialect['primitives']): Dialect['primitives'] {
  const wrapped = MIXING_TEXTS.map((name) => [name, widening(primitives[name])] as const);
  return { ...primitives, ...Object.fromEntries(wrapped) };
}

/** The items that a column can hold are compared in its own collation, and by its index. */
export const inList: Primitive = ([value, list], { args: [subject, items] }, context) => {
  const stored = items.kind === 'literal' ? context.stored(subject) : undefined;
  if (stored?.column.storage?.as === 'bytes') {
    const uuids = itemsOf(paramOf<string[]>(items));
    return `(${stored.sql} IN (${uuids.map((uuid) => toBytes(text(uuid, context))).join(', ')}))`;
  }
  const holds = items.kind === 'literal' && isText(subject) && holderOf(subject, context);
  if (!holds || ask(paramOf<string[]>(items), (texts) => texts.every(holds))) {
    return `(${value} IN ${list})`;
  }
  const converted = `(${collate(value)} IN ${list})`;
  const held = derive(paramOf<string[]>(items), (texts) => texts.filter(holds));
  if (!ask(held, (texts) => texts.length > 0)) return converted;
  const among = `(${value} IN ${context.write(literal(items.type, held))})`;
  return stored ? among : `(${among} OR ${converted})`;
};
