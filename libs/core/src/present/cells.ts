/** One row of a statement's result: texts from the primitive `export`, under the names below. */
export type ResultRow = Readonly<Record<string, string | null | undefined>>;

/** Remembers each name, since a row is read much faster by a text that it has seen before. */
function numbered(prefix: string): (index: number) => string {
  const names: string[] = [];
  return (index) => (names[index] ??= `${prefix}${index}`);
}

/** The columns of the statement's result. A client's names never become SQL aliases. */
export const CELLS = {
  key: numbered('k'),
  result: numbered('v'),
  /** 1 on the rows of Other. */
  other: 'is_other',
  /** On a total, its place among the request's levels. */
  totalLevel: 'total_level',
  /** On the rows of Other, for drill-down: the values that are not in it. */
  notOther: 'not_other',
  /** For a page: the rows of all pages. */
  rowCount: 'row_count',
  /** 1 on a row that is no part of the answer, and only carries a count or a refusal. */
  placeholder: 'is_placeholder',
  /** Present when the answer would pass a limit, in place of its rows' values. */
  tooManyRows: 'too_many_rows',
  tooMuchSpread: 'too_much_spread',
  tooManyBytes: 'too_many_bytes',
  tooMuchText: 'too_much_text',
  textLength: 'text_length',
} as const;
