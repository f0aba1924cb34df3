import { enforce, type Limits } from '../limits.js';
import { type Facet, type IncludedRows, partsOf, type RowField } from '../model/rows.js';
import type { RowsPartOf, RowsQuery } from '../model/rows.js';
import { valueIn } from '../params/bindings.js';
import type { FacetValue, RowsAnswer } from '../wire/index.js';
import type { ResultRow } from './cells.js';
import { type Interruption, mapInSlices, Slices } from './slices.js';
import { decode, type Style } from './values.js';

type Row = Record<string, unknown>;

interface Settings {
  readonly style: Style;
  readonly limits: Limits;
  /** The cursor that the request came with. */
  readonly cursor?: string;
}

const VALUE_CELLS: string[] = [];

/**
 * The columns of a statement for rows. A statement of several parts gives the rows of all of them,
 * in any order. An included row has its parent's key before its own values, and a facet's row has a
 * value, a count and any label.
 */
export const ROW_CELLS = {
  /** Which of `partsOf(query)` the row belongs to. Absent if there is only one. */
  part: 'part',
  /** Sorts the rows of a part. */
  place: 'place',
  value: (index: number): string => (VALUE_CELLS[index] ??= `v${index}`),
} as const;

/** Puts together the page, its includes, its cursors, the count and the facets. */
export async function presentRows(
  query: RowsQuery,
  result: readonly ResultRow[],
  { style, limits, cursor }: Settings,
  interruption?: Interruption,
): Promise<RowsAnswer> {
  const reader = new RowReader(query, result, style, limits);
  const { limit = Infinity, backwards } = query.slice;
  const read = reader.rowsOf(query);
  const page = read.slice(0, limit - 1);
  if (backwards) page.reverse();
  const answer: RowsAnswer = {
    results: await mapInSlices(page, (row) => reader.row(query.fields, row), interruption),
    ...linksOf(page, read.length > page.length, query, cursor),
  };
  if (query.count) answer.count = Number(reader.rowsOf('count')[0][ROW_CELLS.value(0)] ?? 0);
  if (query.facets) {
    answer.facets = Object.fromEntries(query.facets.map((each) => [each.name, reader.facet(each)]));
  }
  return answer;
}

/** Characters after which the rows of an export are handed on. */
const PORTION = 4_000_000;

/**
 * The rows of an export, of which `result` may be one batch. They come in portions, at least one,
 * since a row can show the same long cell under many names.
 */
export async function* presentBatch(
  query: RowsQuery,
  result: readonly ResultRow[],
  { style, limits }: Settings,
  interruption?: Interruption,
): AsyncGenerator<Row[]> {
  const isWhole = query.lists.length > 0;
  const reader = new RowReader(query, result, style, isWhole ? limits : undefined);
  const slices = new Slices(interruption);
  let rows: Row[] = [];
  let given = 0;
  for (const cells of reader.rowsOf(query)) {
    // A result that is held to the limits must pass them before any of it is sent.
    if (!isWhole && reader.characters - given > PORTION) {
      yield rows;
      [rows, given] = [[], reader.characters];
    }
    if (slices.isDue) await slices.pause();
    rows.push(reader.row(query.fields, cells));
  }
  yield rows;
}

function linksOf(
  page: readonly ResultRow[],
  hasMore: boolean,
  query: RowsQuery,
  from: string | undefined,
): Pick<RowsAnswer, 'next' | 'previous'> {
  const { slice, cursors } = query;
  const [offset, backwards] = [valueIn(query, slice.offset), slice.backwards];
  if (!cursors) return { next: null, previous: null };
  const { codec, sortValues } = cursors;
  if (!sortValues) {
    const counting = (rows: number): string =>
      codec.write({ values: [String(rows)], inclusive: false });
    return {
      next: hasMore ? counting(offset + page.length) : null,
      previous: offset && (from || page.length) ? counting(offset) : null,
    };
  }
  const cursorOf = (row: ResultRow | undefined): string | null => {
    if (row) {
      const values = sortValues.map((index) => row[ROW_CELLS.value(index)] ?? null);
      return codec.write({ values, inclusive: false });
    }
    // An empty page has no row to turn back from, so its cursor leads to all that it passed over.
    const position = from && codec.read(from, 'page');
    return position ? codec.write({ ...position, inclusive: !position.inclusive }) : null;
  };
  return {
    next: backwards || hasMore ? cursorOf(page.at(-1)) : null,
    previous: (backwards ? hasMore : from || offset) ? cursorOf(page[0]) : null,
  };
}

/** Reads the rows of a result, and hangs the included ones under their parents. */
class RowReader {
  /** In the names and values of the rows that have been read. */
  characters = 0;
  private readonly parts = new Map<RowsPartOf, readonly ResultRow[]>();
  private readonly children = new Map<IncludedRows, Map<string, ResultRow[]>>();
  private rows = 0;

  constructor(
    query: RowsQuery,
    result: readonly ResultRow[],
    private readonly style: Style,
    private readonly limits: Limits | undefined,
  ) {
    const parts = partsOf(query);
    if (parts.length === 1) {
      this.parts.set(query, result);
      return;
    }
    const rows = parts.map((): ResultRow[] => []);
    for (const row of result) rows[Number(row[ROW_CELLS.part])].push(row);
    parts.forEach((part, index) => {
      // The statement gives one row more of a part than the limit allows, and cuts the rest.
      const isPage = part === query && query.slice.limit !== undefined;
      if (limits && !isPage) enforce(limits, 'rows', rows[index].length);
      this.parts.set(part, rows[index].sort(byPlace));
    });
  }

  rowsOf(part: RowsPartOf): readonly ResultRow[] {
    return this.parts.get(part) ?? [];
  }

  /** `first` is the cell at which the row's own values start. */
  row(fields: readonly RowField[], cells: ResultRow, first = 0): Row {
    const row: Row = {};
    for (const field of fields) {
      this.characters += field.name.length;
      put(row, field.name, this.field(field, cells, first));
    }
    this.checkSize();
    return row;
  }

  facet(facet: Facet): FacetValue[] {
    const { value, label } = facet;
    return this.rowsOf(facet).map((cells) => {
      this.rows++;
      this.checkSize();
      return {
        value: decode(cells[ROW_CELLS.value(0)], value.type, this.style),
        count: Number(cells[ROW_CELLS.value(1)]),
        ...(label && { label: decode(cells[ROW_CELLS.value(2)], label.value.type, this.style) }),
      };
    });
  }

  private field(field: RowField, cells: ResultRow, first: number): unknown {
    if (field.kind === 'value') {
      const text = cells[ROW_CELLS.value(first + field.value)];
      this.characters += text?.length ?? 0;
      return decode(text, field.type, this.style);
    }
    if (field.kind === 'object') {
      const exists = cells[ROW_CELLS.value(first + field.exists)];
      return exists ? this.row(field.fields, cells, first) : null;
    }
    const { list, key } = field;
    const positions = key.map((position) => first + position);
    const children = this.childrenIn(list).get(keyAt(cells, positions)) ?? [];
    this.rows += children.length;
    return children.map((child) => this.row(list.fields, child, key.length));
  }

  private childrenIn(list: IncludedRows): Map<string, ResultRow[]> {
    let byParent = this.children.get(list);
    if (byParent) return byParent;
    this.children.set(list, (byParent = new Map<string, ResultRow[]>()));
    const positions = [...list.parentKey.keys()];
    for (const row of this.rowsOf(list)) {
      const key = keyAt(row, positions);
      const siblings = byParent.get(key);
      if (siblings) siblings.push(row);
      else byParent.set(key, [row]);
    }
    return byParent;
  }

  /** The database gives a list once, but the answer repeats it under each parent that has it. */
  private checkSize(): void {
    if (!this.limits) return;
    enforce(this.limits, 'rows', this.rows);
    enforce(this.limits, 'answerBytes', this.characters);
  }
}

const byPlace = (a: ResultRow, b: ResultRow): number =>
  Number(a[ROW_CELLS.place]) - Number(b[ROW_CELLS.place]);

const keyAt = (cells: ResultRow, positions: readonly number[]): string =>
  JSON.stringify(positions.map((position) => cells[ROW_CELLS.value(position)]));

/** An assignment to `__proto__` would set the row's prototype. */
function put(row: Row, name: string, value: unknown): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true });
}
