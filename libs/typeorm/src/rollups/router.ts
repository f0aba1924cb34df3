import { once, QueryError, type ResultRow } from '@lib/core';
import { type RollupOffer, rollupSql as sql, type Statement } from '@lib/sql';
import type { Connection } from '../run/connection.js';
import { driverErrorOf } from '../run/failures.js';
import type { DeclaredRollup } from './declaration.js';
import { isPostgres, type RollupSet } from './rollup-set.js';
import { inspect, type Standing } from './upkeep.js';

export type Offers = readonly RollupOffer[];

/** One request, on the connection that it holds. */
export interface Attempt {
  readonly connection: Connection;
  /** Looks at the rollups even where their standing is known. */
  readonly looksAnew?: boolean;
  write(offers: Offers): Statement;
  send(statement: Statement): Promise<ResultRow[]>;
}

const NONE: Offers = [];

/** The scan would meet these too. */
const isFinal = (error: unknown): boolean =>
  error instanceof QueryError && error.code !== 'invalid_value';

/** Takes a request to the rollups that its connection can use, and to the table if they fail. */
export class RollupRouter {
  private readonly signatures: readonly string[];
  /** Plans are remembered by the identity of what they were offered, so equal lists are one. */
  private readonly known = new Map<string, Offers>();

  constructor(private readonly rollups: RollupSet) {
    this.signatures = rollups.all.map((rollup) => sql.signatureOf(new sql.Layout(rollup)));
  }

  /** What a statement is first written with, before it has a connection. */
  get hoped(): Offers {
    return this.offers(new Map());
  }

  /** `first` is what `write` gives for `hoped`. */
  async run(first: Statement, attempt: Attempt): Promise<ResultRow[]> {
    const found = new Map<DeclaredRollup, Standing>();
    let statement = first;
    for (;;) {
      const unchecked = this.usedBy(statement).filter((rollup) => !found.has(rollup));
      if (!unchecked.length) break;
      for (const rollup of unchecked) found.set(rollup, await this.standingOf(rollup, attempt));
      const areAsHoped = unchecked.every((rollup) => {
        const { problem, indexed } = found.get(rollup) as Standing;
        return !problem && indexed;
      });
      if (!areAsHoped) statement = attempt.write(this.offers(found));
    }
    const used = this.usedBy(statement);
    try {
      return await attempt.send(statement);
    } catch (error) {
      // The rollup was damaged since it was looked at. Or a cast failed on the key of a row that
      // is gone, which the table will not do.
      if (!used.length || isFinal(error)) throw error;
      for (const rollup of used) this.noteFailure(rollup, error, attempt);
      return attempt.send(attempt.write(NONE));
    }
  }

  private usedBy({ text }: Statement): DeclaredRollup[] {
    return this.rollups.all.filter((_, i) => text.includes(this.signatures[i]));
  }

  private offers(found: ReadonlyMap<DeclaredRollup, Standing>): Offers {
    const { all, dataSource } = this.rollups;
    const hope: Standing = {
      indexed: true,
      problem: isPostgres(dataSource) ? undefined : 'database',
    };
    const standings = all.map((rollup) => found.get(rollup) ?? hope);
    const key = standings.map(({ problem, indexed }) => `${problem} ${indexed}`).join();
    return once(this.known, key, () =>
      standings.map(({ problem, indexed }, i) => {
        return { rollup: all[i], indexed, problem: problem && sql.PROBLEMS[problem] };
      }),
    );
  }

  /** Another connection may have another database, schema, role or snapshot. So it is asked. */
  private async standingOf(rollup: DeclaredRollup, attempt: Attempt): Promise<Standing> {
    const { rollups } = this;
    const isOwn = this.isOnOwnPool(attempt);
    const send = (text: string): Promise<ResultRow[]> => attempt.send({ text, values: [] });
    try {
      const standing = isOwn
        ? (!attempt.looksAnew && rollups.standingOf(rollup)) ||
          (await rollups.refresh(rollup, send))
        : await inspect(rollup, send);
      if (standing.problem) rollups.reportProblem(rollup, standing.problem);
      return standing;
    } catch (error) {
      if (isFinal(error)) throw error;
      rollups.reportFailure(rollup, error);
      return { problem: 'missing', indexed: false };
    }
  }

  private noteFailure(rollup: DeclaredRollup, error: unknown, attempt: Attempt): void {
    if (error instanceof QueryError) return;
    if (this.isOnOwnPool(attempt)) this.rollups.forgetStanding(rollup);
    const isExpected = sql.REFUSALS.includes(driverErrorOf(error)?.code ?? '');
    if (!isExpected) this.rollups.reportFailure(rollup, error);
  }

  private isOnOwnPool({ connection: { isBorrowed, queryRunner } }: Attempt): boolean {
    return !isBorrowed && queryRunner.connection === this.rollups.dataSource;
  }
}
