// How far a copy has followed its table's log.
//
// Transactions do not commit in the order of their ids. So a position is a snapshot: the copy has
// seen every transaction below `from`, but for those that were still `open`. A row of the copy can
// differ from the table's only if the log has its key under a transaction that it has not seen.
//
// That holds only within one history. After a restore or a failover the same ids mean other
// transactions, and a replica may not have come as far as the copy. So a position also has
// witnesses: the transactions that it saw last in the log. A server that has them has seen as much.
// And `from` is just past the highest of them, so whatever that server does next is unseen.

export interface Position {
  readonly from: string;
  readonly open: readonly string[];
  /** The snapshot's own bounds, which never go back. */
  readonly xmin: string;
  readonly xmax: string;
  /** Each is a transaction's id and the microsecond at which it began. */
  readonly witnesses: readonly (readonly [xid: string, at: string])[];
}

/** What `askPosition` selects. */
export interface Sighting {
  readonly snapshot: string;
  readonly is_replica: boolean;
  /** The log may lack anything up to this transaction. */
  readonly horizon: string | null;
  /** The witnesses that the log lacks. */
  readonly missing: string | null;
  readonly witnesses: string;
}

/** The most rows of the log that a request catches up on. More are left to the background. */
export const MOST_CHANGES = 10_000;

/** From each end of the transactions that a catch-up brings. */
const WITNESSES = 32;
const MICROS = '(extract(epoch FROM at) * 1000000)::int8::text';

/** Holds for the rows of the log that a copy has not seen. */
export const isUnseen = (position?: Position): string =>
  position ? `(xid >= '${position.from}' OR xid = ANY('{${position.open.join()}}'))` : 'FALSE';

/** The columns of a `Sighting`. */
export function askPosition(log: string, horizon: string, position?: Position): string {
  const known = position?.witnesses ?? [];
  const [xids, times] = [0, 1].map((i) => `'{${known.map((witness) => witness[i]).join()}}'`);
  const first = (rows: string, order: string): string =>
    `(SELECT xid, at FROM ${rows} ORDER BY xid ${order} LIMIT ${WITNESSES})`;
  const news = `(SELECT DISTINCT xid, at
    FROM (SELECT xid, at FROM ${log} WHERE ${isUnseen(position)} LIMIT ${MOST_CHANGES}) l) l`;
  const ends = [first(log, 'DESC'), first(news, 'ASC'), first(news, 'DESC')];
  return `pg_current_snapshot()::text AS snapshot, pg_is_in_recovery() AS is_replica,
    (SELECT xid::text FROM ${horizon} LIMIT 1) AS horizon,
    (SELECT string_agg(w.id::text, ',') FROM unnest(${xids}::xid8[], ${times}::text[]) w (id, began)
      WHERE (SELECT ${MICROS} FROM ${log} WHERE xid = w.id LIMIT 1) IS DISTINCT FROM began
    ) AS missing,
    (SELECT COALESCE(json_agg(ARRAY[xid::text, ${MICROS}]), '[]')::text
      FROM (${ends.join(' UNION ')}) w) AS witnesses`;
}

export function positionOf({ snapshot, is_replica, witnesses }: Sighting): Position {
  const [xmin, xmax, running] = snapshot.split(':');
  const seen = JSON.parse(witnesses) as Position['witnesses'];
  const next = seen.reduce((past, [xid]) => (BigInt(xid) < past ? past : BigInt(xid) + 1n), 0n);
  // A replica's snapshot does not list what is running, so all from the oldest on counts as unseen.
  const from = is_replica && BigInt(xmin) < next ? BigInt(xmin) : next;
  const open = running.split(',').filter((xid) => xid && BigInt(xid) < from);
  return { from: String(from), open, xmin, xmax, witnesses: seen };
}

/**
 * `lost` if the log cannot bring a copy from this position up to date. `ahead` if the copy has seen
 * more than this replica has yet.
 */
export function doubtAbout(position: Position, now: Sighting): 'lost' | 'ahead' | undefined {
  const { xmin, xmax } = positionOf(now);
  const horizon = BigInt(now.horizon ?? 0);
  const isTrimmed = (xid: string): boolean => BigInt(xid) < horizon;
  const hasGap = [position.from, ...position.open].some((xid) => BigInt(xid) <= horizon);
  if (hasGap || position.witnesses.every(([xid]) => isTrimmed(xid))) return 'lost';

  const missing = now.missing?.split(',').filter((xid) => !isTrimmed(xid)) ?? [];
  const isEarlier = BigInt(xmin) < BigInt(position.xmin) || BigInt(xmax) < BigInt(position.xmax);
  if (!missing.length && !isEarlier) return undefined;
  const mayCome = now.is_replica && missing.every((xid) => BigInt(xid) >= BigInt(xmin));
  return mayCome ? 'ahead' : 'lost';
}

/** Whether a position is good for as long as nothing is logged, wherever the horizon moves. */
export const isSettled = ({ from, open, witnesses }: Position): boolean =>
  !open.length && witnesses.every(([xid]) => BigInt(xid) < BigInt(from));
