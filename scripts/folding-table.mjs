// Writes what a search needs to know of Unicode and JavaScript cannot tell, since it takes the
// characters' names. Give it the Unicode Character Database, as in Debian's package unicode-data:
//
//     node scripts/folding-table.mjs /usr/share/unicode/UnicodeData.txt
//
// PostgreSQL's index for searches holds this table. If it changes, so must docs/filters.md.
import { readFileSync, writeFileSync } from 'node:fs';

const TARGET = 'libs/core/src/values/folding-table.ts';

const characters = readFileSync(process.argv[2], 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(';'))
  .map(([code, name, category, , , parts]) => ({ code: parseInt(code, 16), name, category, parts }))
  .filter(({ code, parts, category }) => code <= 0xffff && (!parts || category === 'Mn'));

const named = new Map(characters.map(({ name, code }) => [name, String.fromCodePoint(code)]));

const isIgnored = ({ code, name, category }) =>
  (code >= 0x300 && code <= 0x36f) ||
  (category === 'Mn' && /^(ARABIC|HEBREW) /.test(name)) ||
  name === 'ARABIC TATWEEL';

const latin = (letters) => letters.toLowerCase();
const hebrew = (...names) => names.map((name) => named.get(`HEBREW LETTER ${name}`)).join('');

/** From a name to what people type for it. A rule holds for the other letter case too. */
const RULES = [
  [/^LATIN \w+ LETTER (\w) WITH .*\b(?:STROKE|BAR)\b/, latin],
  [/^LATIN \w+ LETTER (?:BARRED (\w)|(\w) BAR)$/, latin],
  [/^LATIN \w+ LETTER ETH$/, () => 'd'],
  [/^LATIN \w+ (?:LETTER (AE)|LIGATURE (\w+))$/, latin],
  [
    /^CYRILLIC \w+ LETTER (.+) WITH (?:\w+ )?STROKE$/,
    (name) => named.get(`CYRILLIC SMALL LETTER ${name}`),
  ],
  [/^HEBREW LIGATURE YIDDISH (\w+) (\w+)$/, (a, b) => hebrew(a === 'DOUBLE' ? b : a, b)],
  [/^(?:(?:LEFT|RIGHT) SINGLE|SINGLE \S+-9) QUOTATION MARK$/, () => "'"],
  [/^(?:(?:LEFT|RIGHT) DOUBLE|DOUBLE \S+-9) QUOTATION MARK$/, () => '"'],
  [/^MODIFIER LETTER APOSTROPHE$/, () => "'"],
];

const ranges = [];
const letters = new Map();
for (const character of characters) {
  const { code, name } = character;
  if (isIgnored(character)) {
    if (ranges.at(-1)?.[1] === code - 1) ranges.at(-1)[1] = code;
    else ranges.push([code, code]);
  }
  for (const [rule, spell] of RULES) {
    const match = rule.exec(name);
    if (!match) continue;
    const [plain, letter] = [spell(...match.slice(1).filter(Boolean)), named.get(name)];
    const cases = [letter.toLowerCase(), letter.toUpperCase()];
    letters.set(plain, new Set([...(letters.get(plain) ?? []), ...cases]));
  }
}

const hex = (code) => `0x${code.toString(16)}`;
const entries = [...letters].sort(([a], [b]) => (a < b ? -1 : 1));
writeFileSync(
  TARGET,
  `// Written by scripts/folding-table.mjs, from the Unicode Character Database.

/**
 * The ranges of code points that a search ignores: accents, the vowel marks of Hebrew and Arabic,
 * and the line that stretches an Arabic word. Marks that make another letter, such as the vowel
 * signs of Devanagari, are not among them.
 */
export const IGNORED_MARKS: readonly (readonly [first: number, last: number])[] = [
${ranges.map((range) => `  [${range.map(hex).join(', ')}],`).join('\n')}
];

/** What people type for the stroked letters, ligatures and quotes that have no decomposition. */
export const TYPED_AS: readonly (readonly [plain: string, characters: string])[] = [
${entries.map(([plain, all]) => `  ${JSON.stringify([plain, [...all].join('')])},`).join('\n')}
];
`,
);
console.log(`Wrote ${TARGET}. Now run npm run format.`);
