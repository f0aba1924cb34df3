import type { AggregationQuery } from '../model/query.js';
import type { RowsQuery } from '../model/rows.js';
import type { Page } from '../model/types.js';
import type { QueryStringOptions } from '../parse/query-string.js';
import type { PageNode } from '../parse/syntax.js';
import type { ResultRow } from '../present/cells.js';
import type { Interruption } from '../present/slices.js';
import type { Headers, TableColumn } from '../resolve/columns.js';
import type { Plans } from '../resolve/plans.js';
import type { Resolution } from '../resolve/resolution.js';
import type { AnswerRow } from '../wire/index.js';

export type { Headers, TableColumn };

/** A request as it came, and what its answer goes out as. */
export interface Question {
  readonly body: unknown;
  /** A filter from the query string, which the rows must pass too. */
  readonly alsoFilter?: unknown;
  /** A `table` has only columns and rows, as a file has. An `export` is a table of all rows. */
  readonly form: 'json' | 'table' | 'export';
  /** What stands above a table's columns. Default: their names. */
  readonly headers?: Headers;
  /** Set for a GET, which is answered as Django REST framework would. */
  readonly django?: { readonly page?: PageNode; readonly isList?: boolean };
  /** Keeps the soft-deleted root rows. */
  readonly withDeleted?: boolean;
  readonly mapRow?: (row: AnswerRow) => AnswerRow;
}

/** What a GET route is set to. */
export interface GetOptions extends QueryStringOptions {
  /** An answer without keys is `{value}` by default, and `[{group: 'all', value}]` with `list`. */
  ungrouped?: 'object' | 'list';
}

/** What all requests of one module share. */
export interface KindSettings {
  readonly plans: Plans;
  readonly exactAsStrings: boolean;
  readonly cursorSecret: () => Promise<Buffer>;
}

export interface Resolved {
  readonly query: AggregationQuery | RowsQuery;
  /** Set if the statement may refuse at fewer rows than `limits.rows`. */
  readonly mostRows?: number;
}

export interface AnswerTable {
  readonly columns: readonly TableColumn[];
  readonly rows: AnswerRow[];
}

/** An answer in both forms: `data` is what JSON shows, and the table what a file does. */
export interface Presented<Data = unknown> extends AnswerTable {
  readonly data: Data;
  /** Set if it is a page that a GET route gives links to its neighbours. */
  readonly numbered?: Page & { readonly count: number };
}

/** What differs between the kinds of request. The pipeline does the rest, the same for all. */
export interface RequestKind<Data = unknown, Parsed = unknown, Own extends Resolved = Resolved> {
  readonly name: 'aggregation' | 'rows';
  /** What telemetry calls it. */
  readonly operation: 'aggregate' | 'rows';
  /** Turns the parameters of a GET into the body that POST would send. `key` is from its path. */
  fromQueryString(
    parameters: URLSearchParams,
    options: GetOptions & { filterParameter: string; isTable: boolean; key?: string },
  ): Pick<Question, 'body' | 'alsoFilter' | 'django'>;
  /** Whether this body, as a file, asks for an export. */
  isExport?(body: unknown): boolean;
  parse(question: Question, resolution: Resolution): Parsed;
  resolve(
    request: Parsed,
    question: Question,
    resolution: Resolution,
    settings: KindSettings,
  ): Promise<Own>;
  present(
    resolved: Own,
    result: readonly ResultRow[],
    interruption: Interruption,
  ): Promise<Presented<Data>>;
}
