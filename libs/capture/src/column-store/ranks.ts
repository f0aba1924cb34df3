// Most databases sort text by a language's rules, which DuckDB does not have: not the same ones.
// So it sorts by a text's place in an order that PostgreSQL has given. A statement first runs with
// the places that are known, and this notes the texts that it asks about. If any was unknown,
// PostgreSQL sorts those texts, and the statement runs again. A dashboard's labels are soon known.
import { once } from '@lib/core';
import type { Connection } from '@lib/run';
import { duckdbSql } from '@lib/sql';
import type { Driver } from './driver.js';
import type { Session } from './engine.js';

const { IN_DOUBT, RANK_FUNCTION, refuse, RUN_VARIABLE } = duckdbSql;

/** Past these, the database is faster at the whole statement. */
const MOST_CALLS = 400_000;
const MOST_CHARACTERS = 4_000_000;
/** A new order can lead to other rows, as where a top N has a tie, and those to further texts. */
const MOST_RUNS = 5;
/** An order of more texts is not carried over into the next. */
const MOST_KEPT = 10_000;

/** By collation, each text's place. */
type Orders = Map<string, ReadonlyMap<string, number>>;

interface Run {
  readonly orders: Orders;
  readonly seen: Map<string, Set<string>>;
  calls: number;
  characters: number;
}

export class Ranks {
  private readonly orders: Orders = new Map();
  private readonly runs = new Map<number, Run>();
  private lastRun = 0;

  /** What DuckDB calls, on Node's own thread. */
  functionFor({ DuckDBScalarFunction, INTEGER, VARCHAR }: Driver): unknown {
    return DuckDBScalarFunction.create({
      name: RANK_FUNCTION,
      parameterTypes: [INTEGER, VARCHAR, VARCHAR],
      returnType: INTEGER,
      mainFunction: (info, input, output) => {
        const rows = input.getRows() as [number, string, string | null][];
        const run = this.runs.get(rows[0]?.[0]);
        if (!run || run.calls > MOST_CALLS || run.characters > MOST_CHARACTERS) {
          return info.setError(`${IN_DOUBT}the order of so many texts`);
        }
        rows.forEach(([, collation, text], i) =>
          output.setItem(i, text === null ? null : placeIn(run, collation, text.slice(1))),
        );
        output.flush();
      },
    });
  }

  /** Repeats `work` until it has had the right place of every text. */
  async settle<T>(session: Session, connection: Connection, work: () => Promise<T>): Promise<T> {
    const id = (this.lastRun = (this.lastRun + 1) % 2 ** 31);
    const orders = new Map(this.orders);
    await session.run(`SET VARIABLE ${RUN_VARIABLE} = ${id}`);
    try {
      for (let count = 0; count < MOST_RUNS; count++) {
        const run: Run = { orders, seen: new Map(), calls: 0, characters: 0 };
        this.runs.set(id, run);
        const result = await work();
        const unknown = [...run.seen].filter(([collation, texts]) =>
          [...texts].some((text) => !orders.get(collation)?.has(text)),
        );
        if (!unknown.length) return result;
        for (const [collation, texts] of unknown) {
          const known = orders.get(collation) ?? new Map<string, number>();
          const all = new Set([
            ...texts,
            ...(count || known.size <= MOST_KEPT ? known.keys() : []),
          ]);
          const order = await sorted([...all], collation, connection);
          for (const each of [orders, this.orders]) each.set(collation, order);
        }
      }
      return refuse('the order of so many texts');
    } finally {
      this.runs.delete(id);
    }
  }
}

function placeIn(run: Run, collation: string, text: string): number {
  const seen = once(run.seen, collation, () => new Set<string>());
  run.calls++;
  if (!seen.has(text)) run.characters += text.length;
  seen.add(text);
  return run.orders.get(collation)?.get(text) ?? 0;
}

/** The collation's name is from the catalog. */
export async function sorted(
  texts: readonly string[],
  collation: string,
  connection: Connection,
): Promise<Map<string, number>> {
  const text = `SELECT string_agg(place::text, ',' ORDER BY value COLLATE ${collation}) AS places
    FROM json_array_elements_text($1) WITH ORDINALITY AS texts (value, place)`;
  const [{ places }] = await connection.query({ text, values: [JSON.stringify(texts)] });
  return new Map(
    (places as string).split(',').map((place, i) => [texts[Number(place) - 1], i + 1]),
  );
}
