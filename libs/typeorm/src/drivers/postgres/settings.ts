// A statement that needs settings is sent between two others, which change them and put them back.
// All three go out in one packet with one Sync. That costs no round trip, and makes them one
// transaction, so no setting can stay behind on a pooled or a PgBouncer connection.

/** The parts of pg's wire connection, query and client that this needs. */
interface Wire {
  parse(message: { text: string }): void;
  bind(message: object): void;
  execute(message: object): void;
  sync(): void;
}

interface Query {
  requiresPreparation(): boolean;
  prepare(wire: Wire): void;
  _getRows(wire: Wire): void;
  handleCommandComplete(message: unknown, wire: Wire): void;
}

type Callback = (error: Error | null, result: unknown) => void;

export interface Client {
  readonly constructor: { Query: new (text: string, values: unknown, done: Callback) => Query };
  /** Absent with pg-native. */
  readonly connection?: Wire;
  query: (...args: unknown[]) => unknown;
}

/** Two statements. Neither gives a row, so pg sees only that a command has completed. */
export interface Around {
  readonly before: string;
  readonly after: string;
}

/** Gives a setting a value for this transaction, and notes the one that it had. */
export const change = (name: string, value: string): string => `set_config('${name}',
  left(set_config('complex_filter.${name}', current_setting('${name}'), true), 0)
    || '${value}', true)`;

export const restore = (name: string): string =>
  `set_config('${name}', current_setting('complex_filter.${name}'), true)`;

/**
 * PostgreSQL compiles a statement to machine code when its estimated cost is high. Subqueries
 * inflate that estimate, compiling takes time for every expression, and it cannot be cancelled: an
 * OR of 400 conditions on a relation runs for 0.15 s, and compiles for over 20 s.
 */
export const WITHOUT_JIT: Around = {
  before: `SELECT WHERE ${change('jit', 'off')} IS NULL`,
  after: `SELECT WHERE ${restore('jit')} IS NULL`,
};

const PLANNED = /^\s*(SELECT|WITH|UPDATE|DELETE|DECLARE|FETCH|EXPLAIN)\b/i;

/**
 * Under `filter.run` the application sends what it likes. A ROLLBACK must go out alone, and a text
 * of several statements, which has no values, cannot be prepared.
 */
const canBeWrapped = (text: string, values: unknown): boolean =>
  PLANNED.test(text) && ((Array.isArray(values) && values.length > 0) || !text.includes(';'));

/** Applies this to what is sent on the client, until the function that it returns is called. */
export function sendBetween(client: Client, around: Around): (() => void) | undefined {
  if (!client.connection) return undefined;
  const { query } = client;
  client.query = (...args) => {
    const [text, values] = args;
    if (typeof text !== 'string' || args.length > 2 || !canBeWrapped(text, values)) {
      return query.apply(client, args);
    }
    return new Promise((resolve, reject) => {
      const done: Callback = (error, result) => (error ? reject(error) : resolve(result));
      query.call(client, between(new client.constructor.Query(text, values, done), around));
    });
  };
  return () => (client.query = query);
}

function between(query: Query, { before, after }: Around): Query {
  const prepare = query.prepare.bind(query);
  const complete = query.handleCommandComplete.bind(query);
  let completed = 0;
  return Object.assign(query, {
    requiresPreparation: () => true,
    prepare(wire: Wire) {
      send(wire, before);
      prepare(wire);
    },
    _getRows(wire: Wire) {
      wire.execute({});
      send(wire, after);
      wire.sync();
    },
    handleCommandComplete(message: unknown, wire: Wire) {
      if (++completed === 2) complete(message, wire);
    },
  });
}

function send(wire: Wire, text: string): void {
  wire.parse({ text });
  wire.bind({});
  wire.execute({});
}
