// Brings copies up to date before an answer.
//
// A request first asks, on its own connection, whether its tables' captures are sound and whether
// anything has been logged. That also proves that its role and its search path lead to those very
// tables. Then it takes a turn. If something was logged, it reads the changed rows of all its
// tables in one snapshot, and replaces them in one transaction. Before its turn ends it opens a
// transaction in DuckDB, so that later turns do not show in its answer.
import { Deadline, Queue } from '@lib/run';
import type { Send } from '../commands.js';
import type { Engine, Session } from './engine.js';
import { isSettled, MOST_CHANGES, type Position, positionOf } from './position.js';
import * as readings from './readings.js';
import { INDEX, type Progress, type TableCopy } from './table-copy.js';

const { FAR_BEHIND, read, Trouble, troubleWith } = readings;

/** Milliseconds. A turn takes longer only if it is stuck, so the database answers. */
const LONGEST_WAIT = 2_000;

/** One catch-up. `began` is by a clock that counts arrivals too. */
interface Round {
  readonly began: number;
  readonly server: string;
}

/** What was read for a copy, and the position that it has once it holds that. */
export interface Step {
  readonly copy: TableCopy;
  readonly reading: readings.Reading;
  readonly position: Position;
}

export class CatchUp {
  /** Rows that were replaced since someone last set this to 0. */
  churn = 0;
  private clock = 0;
  private readonly turns = new Queue(1, Infinity);
  /** The copies of each request that waits for its turn. */
  private readonly waiting = new Set<readonly TableCopy[]>();
  /** The last round after which a copy was equal to its table. */
  private readonly rounds = new WeakMap<TableCopy, Round>();

  constructor(private readonly engine: Engine) {}

  /**
   * Begins a transaction in which the copies are as their tables were at one moment after this
   * call, and gives their progress at that moment.
   */
  async begin(
    session: Session,
    copies: readonly TableCopy[],
    send: Send,
    deadline: Deadline,
  ): Promise<Progress[]> {
    const arrived = ++this.clock;
    const versions = copies.map(({ version }) => version);
    const asked = copies.map((copy) => copy.progress);
    const looks = await read(copies, 'nothing', send);
    copies.forEach((copy, i) => {
      const trouble = troubleWith(copy, looks[i], asked[i]);
      if (trouble) throw trouble;
    });

    const patience = new Deadline(LONGEST_WAIT);
    const inTurn = async (): Promise<Progress[]> => {
      patience.clear();
      const round = this.rounds.get(copies[0]);
      const isIdle = copies.every((copy, i) => !looks[i].changes && copy.version === versions[i]);
      const isShared =
        !!round &&
        round.began > arrived &&
        round.server === looks[0].server &&
        copies.every((copy) => this.rounds.get(copy) === round);
      for (const copy of copies) {
        if (copy.isDropped) throw new Trouble(copy, 'it has just been loaded again');
        if (copy.isBehind) throw new Trouble(copy, FAR_BEHIND);
      }
      if (!isIdle && !isShared) await this.round(copies, send);
      // A transaction sees the data as of its first use of it.
      await session.run(`BEGIN; FROM ${INDEX} LIMIT 0`);
      return copies.map((copy) => copy.progress as Progress);
    };
    this.waiting.add(copies);
    const result = this.turns.run({ deadline: patience }, inTurn);
    deadline.race(result).catch(() => deadline.reason && patience.pass(deadline.reason));
    try {
      return await result;
    } finally {
      patience.clear();
      this.waiting.delete(copies);
    }
  }

  /** Catches up without a request. One that is too far behind for that is left to `apply`. */
  follow(copy: TableCopy, send: Send): Promise<void> {
    return this.inOwnTurn(() =>
      this.round([copy], send).catch((error: unknown) => {
        if (!(error instanceof Trouble && error.problem === FAR_BEHIND)) throw error;
        copy.isBehind = true;
        this.rounds.delete(copy);
      }),
    );
  }

  /** Drops one copy and saves its successor, between two turns and in one transaction. */
  exchange(old?: TableCopy, successor?: TableCopy): Promise<void> {
    return this.inOwnTurn(() =>
      this.engine.inTransaction(async (session) => {
        await old?.drop(session);
        await successor?.save(session, successor.progress as Progress);
      }),
    );
  }

  /** Takes steps in one transaction. The copies know of them only once that has committed. */
  async apply(steps: readonly Step[]): Promise<void> {
    if (!steps.length) return;
    const progress = new Map<TableCopy, Progress>();
    await this.engine.inTransaction(async (session) => {
      for (const { copy, reading, position } of steps) {
        const before = copy.progress as Progress;
        const rows = before.rows + (await copy.replace(session, reading.gone, reading.rows));
        const odd = reading.gone ? await copy.oddColumns(session) : before.odd;
        progress.set(copy, { ...before, position, rows, odd });
        if (this.engine.file) await copy.save(session, progress.get(copy) as Progress);
      }
    });
    for (const { copy, reading } of steps) {
      copy.progress = progress.get(copy);
      if (reading.gone) copy.version++;
      this.churn += reading.changes;
    }
  }

  private inOwnTurn(work: () => Promise<void>): Promise<void> {
    return this.turns.run({ deadline: new Deadline(Infinity) }, work);
  }

  /** Takes along the copies of those who are waiting. Only trouble with its `own` is thrown. */
  private async round(own: readonly TableCopy[], send: Send): Promise<void> {
    const all = new Set([own, ...this.waiting].flat());
    const copies = [...all].filter(({ isBehind, isDropped }) => !isBehind && !isDropped);
    const began = ++this.clock;
    const found = await read(copies, 'changes', send).catch((error: unknown) => {
      throw readings.isTooLarge(error) ? new Trouble(own[0], FAR_BEHIND) : error;
    });
    const troubles = new Map<TableCopy, Error>();
    const steps = copies.flatMap((copy, i): Step | [] => {
      const reading = found[i];
      const isFar = reading.changes > MOST_CHANGES || readings.wasWithheld(reading);
      const trouble = troubleWith(copy, reading) ?? (isFar && new Trouble(copy, FAR_BEHIND));
      if (trouble) troubles.set(copy, trouble);
      const { position: before } = copy.progress as Progress;
      if (trouble || (!reading.changes && isSettled(before))) return [];
      const now = positionOf(reading);
      // Without news, the last transactions that it saw are still the same.
      const { witnesses } = reading.changes ? now : before;
      return { copy, reading, position: { ...now, witnesses } };
    });
    await this.apply(steps);

    const round = { began, server: found[0].server };
    for (const copy of copies) if (!troubles.has(copy)) this.rounds.set(copy, round);
    const trouble = own.map((copy) => troubles.get(copy)).find((each) => !!each);
    if (trouble) throw trouble;
  }
}
