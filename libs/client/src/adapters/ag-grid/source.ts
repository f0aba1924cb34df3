import type { AggregationRequest, FilterTree, RowsAnswer, RowsRequest } from '@lib/core';
import type { Client } from '../../index.js';
import { browserZone } from '../records.js';
import { group } from '../../tree.js';
import type { Translation } from '../translation.js';
import { fromAgGrid, type AgFilterModel, type AgGridOptions } from './index.js';
import type { AgApi, AgBlockRequest, AgColumnDef, AgFilterParams } from './model.js';

export type Row = Record<string, unknown>;

/**
 * How a data source for AG Grid reads.
 *
 * @example { select: ['id'], filters: () => ({ type: 'search', data: box.value }) }
 */
export interface AgDatasourceOptions extends AgGridOptions {
  /** Gives the grid's API, which the infinite row model of AG Grid 32 to 34 does not pass. */
  api?: () => AgApi | null | undefined;
  /** Paths that each row holds beside the columns' fields, such as the key for `getRowId`. */
  select?: readonly string[];
  /** A filter from outside the grid. It is asked for with every block. */
  filters?: () => FilterTree | undefined;
  /** Default: the browser's. */
  timezone?: string;
  /** Hears why a block failed. Default: `console.error`. */
  onError?: (error: unknown) => void;
}

/** One resource, as one request of the grid sees it: through its columns and its filters. */
export class GridSource {
  private readonly filter: Translation;

  constructor(
    private readonly client: Client,
    private readonly resource: string,
    private readonly options: AgDatasourceOptions,
    /** By column id. */
    private readonly columns: Map<string, AgColumnDef>,
    { filterModel }: AgBlockRequest,
  ) {
    const own = [...this.columns].map(
      ([id, def]) => [id, def.filterParams as AgFilterParams] as const,
    );
    const filterParams = { ...Object.fromEntries(own), ...options.filterParams };
    const path = (id: string) => this.pathOf(id);
    this.filter = group('and', [
      fromAgGrid(filterModel as AgFilterModel | null, { path, filterParams }),
      options.filters?.(),
    ]);
  }

  fieldOf(id: string): string {
    return this.columns.get(id)?.field ?? id;
  }

  pathOf(id: string): string {
    const field = this.fieldOf(id);
    return this.options.path?.(field) ?? field;
  }

  /** What the columns show, and what the application asked for beside it. */
  get selected(): { field: string; path: string }[] {
    const shown = [...this.columns].flatMap(([id, { field }]) =>
      field ? { field, path: this.pathOf(id) } : [],
    );
    return [...shown, ...(this.options.select ?? []).map((path) => ({ field: path, path }))];
  }

  rows(request: RowsRequest, narrowedTo: Translation[]): Promise<RowsAnswer> {
    const rows = { ...request, ...this.settings(narrowedTo) };
    return this.client.send<RowsAnswer>({ resource: this.resource, rows });
  }

  aggregate<Answer = Row[]>(request: AggregationRequest, narrowedTo: Translation[]) {
    return this.client.send<Answer>({
      resource: this.resource,
      request: { ...request, ...this.settings(narrowedTo) },
    });
  }

  private settings(narrowedTo: Translation[]) {
    const { timezone = browserZone() } = this.options;
    return { filters: group('and', [this.filter, ...narrowedTo]), timezone };
  }
}

/**
 * A row for the grid, which reads the field `service.name` as `row.service.name`. The field is
 * also there under its whole name, for a grid with `suppressFieldDotNotation`.
 */
export function gridRow(cells: [field: string, value: unknown][]): Row {
  const row: Row = Object.fromEntries(cells);
  for (const [field, value] of cells.filter(([name]) => name.includes('.'))) {
    const names = field.split('.');
    const last = names.pop() as string;
    const parent = names.reduce<unknown>(
      (outer, name) => (outer instanceof Object ? ((outer as Row)[name] ??= {}) : undefined),
      row,
    );
    if (parent instanceof Object) (parent as Row)[last] = value;
  }
  return row;
}

/** The page that holds a block. The grid's blocks are pages, and any other is cut from a first. */
export function pageOf({ startRow = 0, endRow }: AgBlockRequest) {
  if (endRow === undefined) return { skip: startRow };
  const size = endRow - startRow;
  return startRow % size === 0
    ? { page: { size, number: startRow / size + 1 }, skip: 0 }
    : { page: { size: endRow }, skip: startRow };
}
