import * as core from '@lib/core';
import type { ParsedRows, Resource, RowsAnswer } from '@lib/core';
import { type Deadline, type RootSource, RowStatements, type RunOptions } from '@lib/typeorm';
import { Inject, Injectable } from '@nestjs/common';
import { Resolutions } from '../access/resolutions.js';
import type { CsvTable } from '../http/csv.js';
import { Setup } from '../module/setup.js';
import { Calls, type RunContext } from '../running/calls.js';
import { cursorSecretOf } from './cursor-secret.js';
import { ExportTurns } from './export-turns.js';

export interface RowsQuestion {
  readonly source: RootSource;
  readonly body: unknown;
  /** A filter from the query string, which the rows must pass too. */
  readonly alsoFilter?: unknown;
  /**
   * What the rows go out as. Pages have cursors, or are `numbered` for links. A `table` is only
   * rows, as CSV is, and an `export` is a table of all rows that pass.
   */
  readonly form: 'cursors' | 'numbered' | 'table' | 'export';
}

/** An answer, with what it takes to write it in another form. */
export interface Listing {
  readonly answer: RowsAnswer;
  readonly columns: readonly string[];
  readonly page: core.Page;
}

interface Resolved {
  readonly query: core.RowsQuery;
  readonly style: core.Style;
  readonly columns: readonly string[];
  readonly page: core.PageNode;
}

/** Takes one request for rows through the stages. */
@Injectable()
export class Lister {
  private readonly plans = new core.Plans();
  private readonly statements: RowStatements;
  private readonly exports: ExportTurns;
  private secret?: Promise<Buffer>;

  constructor(
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Resolutions) private readonly resolutions: Resolutions,
    @Inject(Calls) private readonly calls: Calls,
  ) {
    this.statements = new RowStatements(setup.database);
    this.exports = new ExportTurns(setup.limits, this.statements.poolSize);
  }

  /** `deliver` gives the answer its final form, and holds that to `limits.answerBytes`. */
  page<T>(
    question: RowsQuestion,
    context: RunContext,
    deliver: (listing: Listing, deadline: Deadline) => Promise<T>,
  ): Promise<T> {
    const { limits } = this.setup;
    return this.calls.run('rows', this.resourceOf(question), context, async (call) => {
      const { deadline, stats } = call;
      const { query, style, columns, page } = await deadline.race(this.resolve(question, context));
      const read = (options: RunOptions) => this.statements.read(query, question.source, options);
      return this.calls.answer(call, read, async (result) => {
        const settings = { style, limits, cursor: page.cursor?.value };
        const answer = await core.presentRows(query, result, settings, deadline);
        stats.rows = answer.results.length;
        return deliver({ answer, columns, page }, deadline);
      });
    });
  }

  /** Refuses what the request itself gives cause for, and reads no rows. */
  check(question: RowsQuestion, context: RunContext): Promise<void> {
    return this.calls.run('rows', this.resourceOf(question), context, async ({ deadline }) => {
      await deadline.race(this.resolve(question, context));
    });
  }

  /**
   * Hands all rows that pass to `consume`, a batch at a time. The first batch may be empty.
   * `finish` runs after the last, while the export still has its turn.
   */
  export(
    question: RowsQuestion,
    context: RunContext,
    consume: (batch: CsvTable) => Promise<unknown>,
    finish?: () => Promise<unknown>,
  ): Promise<void> {
    const { limits } = this.setup;
    return this.calls.run('rows', this.resourceOf(question), context, async (call) => {
      const { deadline, stats } = call;
      const { query, style, columns } = await deadline.race(this.resolve(question, context));
      let count = 0;
      const present = async (result: readonly core.ResultRow[]): Promise<void> => {
        for await (const rows of core.presentBatch(query, result, { style, limits }, deadline)) {
          stats.rows = count += rows.length;
          await deadline.race(consume({ columns, rows }));
        }
      };
      const { source } = question;
      const options = { ...call, consumerMayQuery: !context.response };
      await this.exports.run(call, async () => {
        // An included row can come anywhere in the result, so such a result is read whole.
        if (query.lists.length) {
          await present(await this.statements.read(query, source, call));
        } else {
          await this.statements.stream(query, source, options, present);
          if (!count) await present([]);
        }
        if (finish) await deadline.race(finish());
      });
    });
  }

  private resourceOf({ source }: RowsQuestion): Resource {
    return this.setup.catalog.resourceOf(source.table);
  }

  private async resolve(question: RowsQuestion, context: RunContext): Promise<Resolved> {
    const { source, body, alsoFilter, form } = question;
    const { limits, settings } = this.setup;
    const resolution = await this.resolutions.open(this.resourceOf(question), context);
    const request = core.parseRows(body, limits, alsoFilter);
    if (form === 'table' || form === 'export') refuseWhatNoTableHolds(request, form);
    const page = request.page ?? core.firstPage(limits);
    const options = {
      page: form === 'export' ? undefined : page,
      withDeleted: source.withDeleted,
      hasCursors: form === 'cursors' || !!page.cursor,
    };
    const query = await this.plans.rows(request, resolution, options, this.cursorSecret);
    const exactAsStrings = !!settings.exactNumbersAsStrings;
    return {
      query,
      page,
      columns: query.fields.map(({ name }) => name),
      style: { zone: core.Zone.named(query.zone), exactAsStrings, durations: 'iso' },
    };
  }

  private readonly cursorSecret = (): Promise<Buffer> =>
    (this.secret ??= cursorSecretOf(this.setup.settings.cursorSecret));
}

/** To pass over one of these would give an answer that lacks what was asked for. */
function refuseWhatNoTableHolds({ count, facets, page }: ParsedRows, form: string): void {
  const key = count ? 'count' : facets?.length ? 'facets' : form === 'export' && page && 'page';
  if (!key) return;
  const message = `${form === 'export' ? 'A stream of all rows' : 'CSV'} has no place for ${key}.`;
  throw new core.QueryError('invalid_request', message, key);
}

/** As CSV, a request without a page is for all rows. */
export function csvFormOf(body: unknown): RowsQuestion['form'] {
  return core.isObject(body) && body.page !== undefined && body.page !== null ? 'table' : 'export';
}
