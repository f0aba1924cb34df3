import { enforce, type Expr, type Limits, type Table } from '@lib/core';
import type { Dialect } from '../dialects/dialect.js';
import type { RewriteName } from './rewrites/names.js';
import { From } from './from.js';
import type { NamedQuery, Query, Source } from './nodes.js';
import { cell } from './terms.js';

export interface Target {
  readonly dialect: Dialect;
  readonly limits: Limits;
  readonly skipRewrites?: readonly string[];
  /** The database's estimate, where it has one. */
  readonly rowsIn?: (table: Table) => number | undefined;
}

/** A subquery as the select around it sees it. */
export interface Opened {
  readonly source: Source;
  readonly from: From;
  readonly cells: readonly Expr[];
}

/** What the parts of one statement share while it is planned. */
export class Planner {
  readonly named: NamedQuery[] = [];
  readonly rewrites = new Set<RewriteName>();
  private tables = 0;

  constructor(readonly target: Target) {}

  /** Numbered, so that no path is too long for one, and prefixed, so that none hides a table or alias of the caller's. */
  alias(): string {
    enforce(this.target.limits, 'tables', ++this.tables);
    return `cf_${this.tables}`;
  }

  /** Ask this last, once a rewrite is known to fit: it notes that the rewrite was made. */
  applies(rewrite: RewriteName): boolean {
    if (this.target.skipRewrites?.includes(rewrite)) return false;
    this.rewrites.add(rewrite);
    return true;
  }

  /** Names a query, so that several parts of the statement can read its rows. */
  name(purpose: string, query: Query): NamedQuery {
    const named = { name: `${this.alias()}_${purpose}`, query };
    this.named.push(named);
    return named;
  }

  /** Names a query whose further rows are made from those that it has so far. */
  nameRecursive(purpose: string, start: Query, step: (soFar: Opened) => Query): NamedQuery {
    const name = `${this.alias()}_${purpose}`;
    const soFar = { name, query: start, recursive: true };
    const named = { ...soFar, query: [...start, ...step(this.open(soFar))] };
    this.named.push(named);
    return named;
  }

  open(rows: Query | NamedQuery, alias = this.alias()): Opened {
    const source: Source =
      'name' in rows
        ? { kind: 'named', alias, name: rows.name, recursive: rows.recursive }
        : { kind: 'query', alias, query: rows };
    const [{ columns }] = 'name' in rows ? rows.query : rows;
    return {
      source,
      from: new From(source),
      cells: columns.map(({ type }, i) => cell(alias, i, type)),
    };
  }

  /** One row, for LEFT JOINs to hang from. */
  oneRow(): From {
    return this.open([new From().select()]).from;
  }
}
