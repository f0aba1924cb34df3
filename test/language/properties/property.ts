import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { snapTo } from '../conformance/tolerance.js';
import type { Data, Question } from './evaluator/index.js';
import { world, type World } from './generators/data.js';
import { arbitrary, type Dice } from './generators/dice.js';
import { smallerData, smallerJson } from './generators/shrink.js';

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);
export const TIMEOUT = 60_000 * Math.max(SCALE, 1) * 3;

const QUESTIONS_PER_WORLD = 20;
const FAILURES_SHOWN = Number(process.env.PROPERTY_FAILURES ?? 1);

/** Shrinking keeps to failures of one `kind`, so that it does not stray into invalid requests. */
export class Failure extends Error {
  constructor(
    readonly kind: string,
    details = '',
  ) {
    super(`${kind}\n${details}`);
  }
}

const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

export function assertSame(expected: unknown, actual: unknown) {
  const wanted = plain(expected);
  const got = plain(snapTo(wanted, plain(actual)));
  if (isDeepStrictEqual(wanted, got)) return;
  const at =
    Array.isArray(wanted) && wanted.length > 6
      ? Math.max(0, wanted.findIndex((row, index) => !isDeepStrictEqual(row, got[index])) - 1)
      : 0;
  const excerpt = (value: any) =>
    JSON.stringify(Array.isArray(value) ? value.slice(at, at + 6) : value);
  throw new Failure(
    'The answers differ.',
    `${at ? `from row ${at}\n` : ''}expected ${excerpt(wanted)}\nreceived ${excerpt(got)}`,
  );
}

/** Each property draws data and requests of its own. */
function seedOf(purpose: unknown): number {
  return createHash('sha256')
    .update(`${SEED} ${expect.getState().currentTestName} ${purpose}`)
    .digest()
    .readInt32BE();
}

/**
 * Parts of the refusals that a valid request may get, as long as that stays rare. A few generated
 * ones are larger than a statement may be.
 */
export const DECLINED = new Set(['limits.tables', 'limits.statementSize', 'limits.expressionSize']);
const MOST_DECLINED = 0.1;

const LONG = 800;

/** Long requests take most of the time, so one is drawn anew, once. That makes them rarer. */
function drawn(ask: () => Question): Question {
  const first = JSON.stringify(ask());
  return JSON.parse(first.length > LONG ? JSON.stringify(ask()) : first);
}

type Verify = (question: Question, data: Data) => Promise<void>;

/**
 * Fails with the smallest request and data that it finds. Consecutive questions share their data,
 * which is slow to load.
 */
export async function forAll(
  runs: number,
  ask: (dice: Dice, world: World) => Question,
  verify: Verify,
  /** A further round of the same property draws anew. */
  round = '',
) {
  const worlds = fc.sample(arbitrary(world), {
    seed: seedOf(`worlds${round}`),
    numRuns: Math.ceil((runs * SCALE) / QUESTIONS_PER_WORLD),
  });
  const reports = new Map<string, string>();
  const declined: string[] = [];

  for (const [index, each] of worlds.entries()) {
    const scenarios = arbitrary(
      (dice) => ({
        data: each.data,
        question: drawn(() => ask(dice, each)),
      }),
      function* ({ data, question }) {
        if (question.user) yield { data, question: { ...question, user: undefined } };
        for (const request of smallerJson(question.request))
          yield { data, question: { ...question, request } };
        for (const smaller of smallerData(data)) yield { data: smaller, question };
      },
    );
    let kind: string | undefined;
    const property = fc.asyncProperty(scenarios, ({ question, data }) =>
      verify(question, data).catch((error) => {
        if ([...DECLINED].some((text) => error.message.includes(text)))
          return void declined.push(error.message);
        kind ??= error.kind ?? error.message;
        if (kind === (error.kind ?? error.message)) throw error;
      }),
    );
    const { counterexample, errorInstance } = await fc.check(property, {
      seed: seedOf(`${index}${round}`),
      numRuns: QUESTIONS_PER_WORLD,
    });
    if (counterexample)
      reports.set(
        JSON.stringify(counterexample[0].question),
        report(counterexample[0], errorInstance),
      );
    if (reports.size >= FAILURES_SHOWN) break;
  }
  if (reports.size)
    throw new Error(`With PROPERTY_SEED=${SEED}:\n\n${[...reports.values()].join('\n\n')}`);
  if (declined.length > worlds.length * QUESTIONS_PER_WORLD * MOST_DECLINED)
    throw new Error(`Too many requests were declined:\n${declined.join('\n')}`);
}

function report({ question, data }: { question: Question; data: Data }, error: any): string {
  const rows = Object.entries(data).flatMap(([table, stored]) =>
    stored.map((row) => `  ${table} ${JSON.stringify(row)}`),
  );
  return [
    `question ${JSON.stringify(question)}`,
    error instanceof Failure ? error.message : error.stack,
    ...rows,
  ].join('\n');
}
