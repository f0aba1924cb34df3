// JSON that is kept as text can hold half of a surrogate pair, as where an emoji was cut in two.
// The servers refuse the whole document for that, and PostgreSQL also for `\u0000`. So on the way
// in, each such escape becomes a mark and a control character for each digit, which no search for
// a word matches:
//
//     \ud83d   is read as   \u0001\u001a \u001d\u0018\u0013\u001d
//
// On the way out it is put back.

/** The mark, as JSON spells it. */
export const STAND_IN = '\\u0001\\u001a';

/** With the escaped backslashes spelt so, every backslash starts an escape. */
export const BACKSLASH = { short: '\\\\', long: '\\u005c' };

/** A regular expression that ignores case, and what replaces each of its matches. */
export type Replacement = (group: (n: number) => string) => [pattern: string, by: string];

const [ESCAPE, HIGH, LOW] = ['\\\\u', 'd[89ab]..', 'd[c-f]..'];
const MARK = STAND_IN.replaceAll('\\', '\\\\');
const DIGITS = [1, 2, 3, 4];

export const HALF_A_PAIR = `${HIGH}(?!${ESCAPE}${LOW})|(?<!${ESCAPE}${HIGH}${ESCAPE})${LOW}`;

/** `refused` matches the digits of the escapes. */
export const toStandIns =
  (refused: string): Replacement =>
  (group) => [
    `(?i)${ESCAPE}(?=${refused})(.)(.)(.)(.)`,
    MARK + DIGITS.map((n) => `${ESCAPE}001${group(n)}`).join(''),
  ];

export const fromStandIns: Replacement = (group) => [
  `(?i)${MARK}${`${ESCAPE}001(.)`.repeat(DIGITS.length)}`,
  ESCAPE + DIGITS.map(group).join(''),
];
