import type { AggregationSpec, FilterTree } from '@lib/core';
import { and, condition } from '../../tree.js';
import type { AgBlock, AgGroupRequest, AgRequestColumn } from './model.js';
import { gridRow, pageOf, type GridSource, type Row } from './source.js';

/** The name of the count in each group, for the grid's `getChildCount`. */
const COUNT = 'childCount';
const AUTO_GROUP_COLUMN = 'ag-Grid-AutoColumn';

/** A column of the answer: a value column, for one combination of the pivot keys if it pivots. */
interface Output {
  field: string;
  /** The measure's name in a request. A field's own name could collide with a key. */
  name: string;
  pivotKeys: unknown[];
}

/** A key is tested with `in`, since `=` would take an empty text for null too. */
export const keysAre = (paths: string[], keys: readonly unknown[]): FilterTree[] =>
  keys.map((key, index) => condition(paths[index], 'in', [key ?? null]));

/** A block of groups with their aggregates. In pivot mode without groups it is the one total. */
export async function fetchGroups(
  source: GridSource,
  request: AgGroupRequest,
  needsGrandTotal: boolean,
  separator = '_',
): Promise<AgBlock> {
  const groups = new Groups(source, request);
  const outputs = await groups.outputs(separator);
  const column = request.rowGroupCols.at(request.groupKeys.length);
  const total = !column || needsGrandTotal ? await groups.total(outputs) : undefined;
  return {
    ...(column ? await groups.block(column, outputs) : { rowData: [total as Row], rowCount: 1 }),
    pivotResultFields: groups.pivots.length ? outputs.map(({ field }) => field) : undefined,
    grandTotalData: needsGrandTotal ? total : undefined,
  };
}

/** The grid's own functions go by its names, and any other by the name of a measure. */
function measureOf({ aggFunc = 'count' }: AgRequestColumn, field: string): AggregationSpec {
  if (aggFunc === 'count') return { type: 'count' };
  const picksRow = aggFunc === 'first' || aggFunc === 'last';
  return { type: aggFunc, field, ordering: picksRow ? 'pk' : undefined };
}

class Groups {
  readonly pivots: string[];
  private readonly measures: Record<string, AggregationSpec>;
  /** The conditions that select the group which is being opened. */
  private readonly parents: FilterTree[];

  constructor(
    private readonly source: GridSource,
    private readonly request: AgGroupRequest,
  ) {
    const { rowGroupCols, groupKeys, valueCols, pivotCols, pivotMode } = request;
    const pathOf = ({ id }: AgRequestColumn) => source.pathOf(id);
    const values = valueCols.map((column, index): [string, AggregationSpec] => [
      `value${index}`,
      measureOf(column, pathOf(column)),
    ]);
    this.measures = { [COUNT]: { type: 'count' }, ...Object.fromEntries(values) };
    this.pivots = pivotMode ? pivotCols.map(pathOf) : [];
    this.parents = keysAre(rowGroupCols.map(pathOf), groupKeys);
  }

  /** The pivot keys are those of all filtered rows, so that every block has the same columns. */
  async outputs(separator: string): Promise<Output[]> {
    const { source, pivots } = this;
    const values = this.request.valueCols.map(({ id }, index) => ({ id, name: `value${index}` }));
    if (!pivots.length) {
      return values.map(({ id, name }) => ({ field: source.fieldOf(id), name, pivotKeys: [] }));
    }
    const aggregations = { [COUNT]: this.measures[COUNT] };
    const combinations = await source.aggregate({ aggregations, group_by: pivots }, []);
    const taken = new Set<string>();
    return combinations.flatMap((row) => {
      const pivotKeys = pivots.map((path) => row[path]);
      // The grid splits a field at the separator to make its column groups.
      const titles = pivotKeys.map((key) => `${(key as string) ?? '(Blanks)'}`);
      let prefix = titles.map((title) => title.replaceAll(separator, '·')).join(separator);
      while (taken.has(prefix)) prefix += '′';
      taken.add(prefix);
      return values.map(({ id, name }) => ({ field: prefix + separator + id, name, pivotKeys }));
    });
  }

  async total(outputs: Output[]): Promise<Row> {
    const { source, measures: aggregations, pivots, parents } = this;
    const answer = await source.aggregate<Row | Row[]>(
      { aggregations, group_by: pivots.length ? pivots : undefined },
      parents,
    );
    return this.rowOf([], [answer].flat(), outputs);
  }

  /** One request finds the groups of the block in order. With a pivot, another fills them in. */
  async block(column: AgRequestColumn, outputs: Output[]): Promise<AgBlock> {
    const { source, pivots, parents } = this;
    const key = source.pathOf(column.id);
    const { page, skip } = pageOf(this.request);
    const answer = await source.aggregate<Row[] | { count: number; results: Row[] }>(
      { ...this.sorted(column, outputs), group_by: [key], page },
      parents,
    );
    const { count, results } = Array.isArray(answer)
      ? { count: answer.length, results: answer }
      : answer;
    const groups = results.slice(skip);

    const inBlock = condition(
      key,
      'in',
      groups.map((row) => row[key]),
    );
    const group_by = [...new Set([key, ...pivots])];
    const cells = pivots.length
      ? await source.aggregate({ aggregations: this.measures, group_by }, [...parents, inBlock])
      : groups;
    const rowData = groups.map((row) =>
      this.rowOf(
        [
          [source.fieldOf(column.id), row[key]],
          [COUNT, row[COUNT]],
        ],
        cells.filter((cell) => cell[key] === row[key]),
        outputs,
      ),
    );
    return { rowData, rowCount: count };
  }

  /** The measures and the order of the groups. A sort on a column that they lack is ignored. */
  private sorted(column: AgRequestColumn, outputs: Output[]) {
    const { source, measures, pivots } = this;
    const aggregations: typeof measures = pivots.length
      ? { [COUNT]: measures[COUNT] }
      : { ...measures };
    const order_by = this.request.sortModel.flatMap(({ colId, sort }, index) => {
      const sign = sort === 'desc' ? '-' : '';
      const isKey = [column.id, AUTO_GROUP_COLUMN, `${AUTO_GROUP_COLUMN}-${column.id}`];
      if (isKey.includes(colId)) return sign + source.pathOf(column.id);
      const output = outputs.find(({ field }) => field === source.fieldOf(colId));
      if (!output) return [];
      const filter = pivots.length ? and(...keysAre(pivots, output.pivotKeys)) : undefined;
      aggregations[`order${index}`] = { ...measures[output.name], filter };
      return `${sign}order${index}`;
    });
    return { aggregations, order_by: [...new Set(order_by)] };
  }

  private rowOf(own: [string, unknown][], cells: Row[], outputs: Output[]): Row {
    const byKeys = new Map(
      cells.map((cell) => [JSON.stringify(this.pivots.map((path) => cell[path])), cell]),
    );
    const values = outputs.map(({ field, name, pivotKeys }): [string, unknown] => [
      field,
      byKeys.get(JSON.stringify(pivotKeys))?.[name] ?? null,
    ]);
    // A column that is both grouped and aggregated must show its key, by which it is opened.
    return gridRow([...values, ...own]);
  }
}
