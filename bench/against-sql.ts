import {
  assertSameAnswers,
  geometricMean,
  inTurns,
  milliseconds,
  printTable,
  times,
} from './measure.js';
import { QUESTIONS, where } from './questions.js';
import type { Stage } from './stage.js';

export interface Timing {
  readonly name: string;
  readonly ours: number;
  readonly tuned: number;
  readonly obvious?: number;
}

/** A quick statement gets more rounds, to fill `budget` milliseconds. */
async function time(
  name: string,
  contenders: readonly (() => Promise<unknown>)[],
  budget: number,
): Promise<Timing> {
  const answers: unknown[] = [];
  for (const contender of contenders) answers.push(await contender());
  assertSameAnswers(name, answers);
  const rounds = Math.min(
    101,
    Math.max(7, Math.round(budget / (await milliseconds(contenders[0])())) | 1),
  );
  const [ours, tuned, obvious] = await inTurns(contenders.map(milliseconds), rounds);
  // Whichever statement was faster on this machine is the one to beat.
  return { name, ours, obvious, tuned: Math.min(tuned, obvious ?? Infinity) };
}

function timePage(stage: Stage, budget: number): Promise<Timing> {
  const filters = JSON.stringify({
    type: 'and',
    data: [where('state', '=', 'open'), where('service.name', '=', 'Service 3')],
  });
  const rows = `FROM ticket JOIN service ON service.id = service_id WHERE deleted_at IS NULL AND state = 'open' AND name = 'Service 3'`;
  return time(
    'A filtered page with its total',
    [
      () =>
        stage.ask({
          path: `/ours/page?${new URLSearchParams({ filters, ordering: '-created_at' }).toString()}`,
        }),
      async () => {
        const page = await stage.query(
          `SELECT ticket.* ${rows} ORDER BY created_at DESC, ticket.id LIMIT 20`,
        );
        return [(await stage.query(`SELECT count(*) ${rows}`))[0][0], page.map(([id]) => id)];
      },
    ],
    budget,
  );
}

/** A server that has been up for a while has compiled its code. */
export async function warmUp(stage: Stage, requests: number): Promise<void> {
  const body = {
    aggregations: { n: { type: 'count' } },
    group_by: 'team.name',
    filters: where('id', '<', 9),
  };
  for (let i = 0; i < requests; i++) await stage.ask({ path: '/aggregation/service', body });
}

/** Our time is that of the whole HTTP request. The statements go straight to the database. */
export async function timeAgainstSql(stage: Stage, budget: number): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const { name, resource = 'ticket', request: body, user, tuned, obvious } of QUESTIONS) {
    const statements = [tuned, ...(obvious ? [obvious] : [])].map((sql) => () => stage.query(sql));
    timings.push(
      await time(
        name,
        [() => stage.ask({ path: `/aggregation/${resource}`, body, user }), ...statements],
        budget,
      ),
    );
  }
  return [...timings, await timePage(stage, budget)];
}

export function printAgainstSql(timings: readonly Timing[]): void {
  const rows = timings.map(({ name, ours, tuned, obvious }) => [
    name,
    ours.toFixed(1),
    times(ours / tuned),
    obvious ? times(ours / obvious) : '',
  ]);
  const mean = [
    'Geometric mean',
    '',
    times(geometricMean(timings.map(({ ours, tuned }) => ours / tuned))),
    '',
  ];
  printTable(
    'Time against SQL',
    ['Request', 'Ours, ms', 'Of tuned SQL', 'Of obvious SQL'],
    [...rows, mean],
  );
}
