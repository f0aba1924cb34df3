// No database folds as `foldText` does, and what each can do depends on its locale and its version
// of Unicode. So a text beyond ASCII stays as it is, and is searched for every spelling of the
// folded part. For `fix` the regular expression reads as follows, where M is any ignored mark:
//
//     (?:[fFｆ…ﬀ]M*[iIÌ…]|[ﬁﬃ])M*[xXẊ…]
import { ask, derive, type Given, IGNORED_MARKS, reveal } from '@lib/core';
import { pattern } from './search.js';
import { halvesOf, joinersOf, sequencesWith, variantsOf } from './spellings.js';

/** The LIKE pattern of the texts that hold a part. */
export const anywhere = (part: string): string => pattern(part, 'anywhere');

export type Range = readonly [first: number, last: number];

/** How a database's regular expressions write a set of code points. */
export interface RegexSyntax {
  oneOf(ranges: readonly Range[]): string;
  /** Matches where none of them comes next. Nothing follows it. */
  noneOf(ranges: readonly Range[]): string;
}

/** The usual syntax, in which `escape` writes a code point. */
export function classSyntax(escape: (code: number) => string): RegexSyntax {
  const list = (ranges: readonly Range[]): string =>
    ranges.map(([from, to]) => escape(from) + (to > from ? `-${escape(to)}` : '')).join('');
  return { oneOf: (ranges) => `[${list(ranges)}]`, noneOf: (ranges) => `(?:$|[^${list(ranges)}])` };
}

/** That of ICU, PCRE and RE2. */
export const PERL_SYNTAX = classSyntax((code) => `\\x{${code.toString(16)}}`);

export function rangesOf(characters: Iterable<string>): Range[] {
  const codes = Array.from(new Set(characters), (one) => one.codePointAt(0) as number);
  const ranges: [number, number][] = [];
  for (const code of codes.sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last?.[1] === code - 1) last[1] = code;
    else ranges.push([code, code]);
  }
  return ranges;
}

/** A stretch of a part that a text can hold in one piece, as `ß` holds `ss`. */
interface Span {
  readonly from: number;
  readonly to: number;
  /** At an end of the part this may say more than the stretch: `ﬃ` also holds the `fi` of `fix`. */
  readonly folded: string;
  readonly spellings: readonly string[];
}

function spansIn(part: readonly string[]): Span[] {
  return part.flatMap((character, from) => {
    const spans = sequencesWith(character).flatMap((folded) => {
      const sequence = [...folded];
      const starts = from ? [0] : [...sequence.keys()];
      return starts
        .map((start) => sequence.slice(start, start + part.length - from))
        .filter((stretch) => stretch.every((each, i) => each === part[from + i]))
        .map(({ length }) => ({ from, to: from + length, folded, spellings: variantsOf(folded) }));
    });
    // Two marks on one letter, such as a Thai vowel and tone, may be stored in either order.
    const next = part.at(from + 1) ?? '';
    const [folded, swapped] = [character + next, next + character];
    const isSwappable = folded !== swapped && swapped.normalize('NFC') === folded;
    return isSwappable ? [...spans, { from, to: from + 2, folded, spellings: [swapped] }] : spans;
  });
}

const isWide = ({ from, to }: Span): boolean => to - from > 1;

/** Where spans overlap, each one repeats its neighbours, so an expression can take only so many. */
const MOST_WIDE_SPANS = 12;

function isCrowded(spans: readonly Span[]): boolean {
  return (
    new Set(spans.filter(isWide).map(({ from, to }) => `${from} ${to}`)).size > MOST_WIDE_SPANS
  );
}

function unfoldedPattern(folded: string, syntax: RegexSyntax): string {
  const part = [...folded];
  const all = spansIn(part);
  const spans = isCrowded(all) ? all.filter((span) => !isWide(span)) : all;
  const ignored = [...IGNORED_MARKS, ...rangesOf(variantsOf(''))];
  const marks = `${syntax.oneOf(ignored)}*`;
  const inTurn = (...pieces: string[]): string => pieces.filter(Boolean).join(marks);
  const either = (ways: string[]): string => (ways.length > 1 ? `(?:${ways.join('|')})` : ways[0]);

  function spelled(spellings: readonly string[]): string[] {
    const isSingle = (spelling: string): boolean => [...spelling].length === 1;
    const singles = spellings.filter(isSingle);
    const pairs = spellings.filter((spelling) => !isSingle(spelling));
    return [
      ...(singles.length ? [syntax.oneOf(rangesOf(singles))] : []),
      ...pairs.map((pair) => inTurn(...Array.from(pair, (mark) => letter(mark)))),
    ];
  }

  function letter(character: string, more: readonly string[] = []): string {
    const halves = halvesOf(character)?.join('');
    return either(
      spelled([character, ...variantsOf(character), ...more, ...(halves ? [halves] : [])]),
    );
  }

  /** Cuts where the fewest spans cross. A text has either that cut or one of those spans. */
  function between(from: number, to: number): string {
    if (from === to) return '';
    const inside = spans.filter((span) => span.from >= from && span.to <= to);
    const spellingsOf = (start: number, end: number): string[] =>
      inside.flatMap((span) => (span.from === start && span.to === end ? span.spellings : []));
    if (to - from === 1) return letter(part[from], spellingsOf(from, to));
    const crossing = (at: number): Span[] =>
      inside.filter((span) => span.from < at && span.to > at);
    const cost = (at: number): number => crossing(at).length + Math.abs(from + to - 2 * at) / to;
    const cuts = Array.from({ length: to - from - 1 }, (_, i) => from + i + 1);
    const cut = cuts.reduce((best, at) => (cost(at) < cost(best) ? at : best));
    const across = new Map(crossing(cut).map((span) => [`${span.from} ${span.to}`, span]));
    return either([
      inTurn(between(from, cut), between(cut, to)),
      ...Array.from(across.values(), (span) =>
        inTurn(
          between(from, span.from),
          either(spelled(spellingsOf(span.from, span.to))),
          between(span.to, to),
        ),
      ),
    ]);
  }

  // `か` is not in a `が` that is stored as two characters.
  const joiners = joinersOf(part.at(-1) ?? '').flatMap((one) => [one, ...variantsOf(one)]);
  const end = joiners.length ? syntax.noneOf([...ignored, ...rangesOf(joiners)]) : '';
  return inTurn(between(0, part.length), end);
}

export type Replacement = readonly [spelling: string, folded: string];

export interface Unfolded {
  /** Finds the part in a text that is not folded. */
  readonly regex: Given<string>;
  /** What to replace in that text first. That is nothing, unless the part is crowded with spans. */
  readonly replacements: readonly Replacement[];
}

export function unfolded(part: Given<string>, syntax: RegexSyntax): Unfolded {
  const regex = derive(part, (folded) => unfoldedPattern(folded, syntax));
  if (!ask(part, (folded) => isCrowded(spansIn([...folded])))) return { regex, replacements: [] };
  const replacements = spansIn([...reveal(part)])
    .filter(isWide)
    .flatMap(({ spellings, folded }) => spellings.map((one): Replacement => [one, folded]));
  return { regex, replacements: [...new Map(replacements)] };
}

/** `write` gives a text as SQL. */
export const replacing = (
  sql: string,
  replacements: readonly Replacement[],
  write: (text: string) => string,
): string =>
  replacements.reduce(
    (inner, [from, to]) => `REPLACE(${inner}, ${write(from)}, ${write(to)})`,
    sql,
  );
