// Lays out the files in cases/ within 100 columns: node test/language/conformance/format.mjs
//
// Prettier would give each value of a long answer a line of its own. Here a row of an answer stays
// on one line where it fits. The text of each value is kept, so that no number loses a digit.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const WIDTH = 100;
const TOKEN = /"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s,:[\]{}]+/g;
const CLOSING = { '[': ']', '{': '}' };

/** Takes one value off the tokens: a scalar's text, or a list or object with its members. */
function parse(tokens) {
  const open = tokens.next().value;
  if (!CLOSING[open]) return open;

  const items = [];
  for (let item = parse(tokens); item !== CLOSING[open]; item = parse(tokens)) {
    items.push(open === '{' ? { label: `${item}: `, value: parse(tokens) } : { value: item });
  }
  return { open, close: CLOSING[open], items };
}

function onOneLine({ label = '', value }) {
  if (typeof value === 'string') return label + value;
  return label + value.open + value.items.map(onOneLine).join(', ') + value.close;
}

function layOut(item, indent, comma = '') {
  const { label = '', value } = item;
  const line = indent + onOneLine(item) + comma;
  if (line.length <= WIDTH || typeof value === 'string') return [line];

  const members = value.items.flatMap((member, index) =>
    layOut(member, `${indent}  `, index < value.items.length - 1 ? ',' : ''),
  );
  const isFlat = value.items.every((member) => typeof member.value === 'string');
  return [
    indent + label + value.open,
    ...(isFlat ? filled(members) : members),
    indent + value.close + comma,
  ];
}

/** Joins short lines, as the words of a paragraph are joined. */
function filled(lines) {
  const result = [];
  for (const line of lines) {
    const joined = `${result.at(-1)} ${line.trim()}`;
    if (result.length > 0 && joined.length <= WIDTH) result[result.length - 1] = joined;
    else result.push(line);
  }
  return result;
}

const folder = new URL('cases/', import.meta.url);
for (const name of readdirSync(folder)) {
  const file = new URL(name, folder);
  const tokens = readFileSync(file, 'utf8').match(TOKEN).values();
  writeFileSync(file, `${layOut({ value: parse(tokens) }, '').join('\n')}\n`);
}
