import { isPostgres, type RollupSet } from './rollup-set.js';
import { sessionOf } from './session.js';
import { fold } from './upkeep.js';

/** However slow folding is, it takes at most this share of one connection's time. */
const BUSY_SHARE = 0.1;

/**
 * Folds the rollups in the background, and checks their health. Every instance of an
 * application does so. One that finds another's fold under way passes.
 */
export class Folding {
  private timer?: NodeJS.Timeout;
  private round?: Promise<void>;
  private isStopped = false;

  constructor(
    private readonly rollups: RollupSet,
    private readonly interval: number,
  ) {}

  start(): void {
    if (this.rollups.all.length && isPostgres(this.rollups.dataSource)) this.wait(this.interval);
  }

  /** Settles once nothing runs any more. */
  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.round;
  }

  private wait(milliseconds: number): void {
    if (this.isStopped) return;
    this.timer = setTimeout(() => void (this.round = this.foldAll()), milliseconds).unref();
  }

  private async foldAll(): Promise<void> {
    const { rollups } = this;
    const started = performance.now();
    for (const rollup of rollups.all) {
      if (this.isStopped || !rollups.dataSource.isInitialized) break;
      try {
        const { problem } = await rollups.refresh(rollup);
        if (problem) rollups.reportProblem(rollup, problem);
        await fold(rollup, sessionOf(rollups.dataSource.manager), false);
      } catch (error) {
        rollups.reportFailure(rollup, error);
      }
    }
    this.wait(Math.max(this.interval, (performance.now() - started) / BUSY_SHARE));
  }
}
