// Tells the statements that an index answers quickly. The copy has no indexes, and catching up
// costs a few milliseconds, so those stay in the database.
//
// The planner knows which they are, but asking it would make them slower by half. So a statement
// that was quick once is sent without asking, until other values have made it slow.
import type { Attempt } from '@lib/run';

const MOST_REMEMBERED = 2_000;

/** In the planner's units. A scan costs at least a hundredth for each row. */
const mostCost = (rows: number): number => Math.min(rows / 100, 1_000 + rows / 2_000);
/** In milliseconds, about what the copy would take. */
const mostTime = (rows: number): number => 20 + rows / 200_000;

export class QuickStatements {
  /** By its text: the milliseconds past which a statement is asked about each time from then on. */
  private readonly known = new Map<string, number | 'varies'>();

  /** `rows` is the size of the root table. */
  async isQuick({ statement, connection, explains }: Attempt, rows: number): Promise<boolean> {
    const { text, values } = statement;
    if (!explains && typeof this.known.get(text) === 'number') return true;
    const [top] = await connection.query({ text: `EXPLAIN ${text}`, values });
    const [, cost] = /\(cost=[\d.]+\.\.([\d.]+) /.exec(String(Object.values(top)[0])) ?? [];
    const isQuick = Number(cost) < mostCost(rows);
    if (this.known.size >= MOST_REMEMBERED) this.known.clear();
    if (!isQuick) this.known.set(text, 'varies');
    else if (!this.known.has(text)) this.known.set(text, mostTime(rows));
    return isQuick;
  }

  noteDuration({ statement: { text } }: Attempt, milliseconds: number): void {
    const most = this.known.get(text);
    if (typeof most === 'number' && milliseconds > most) this.known.set(text, 'varies');
  }
}
