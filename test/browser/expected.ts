import { helpdeskData } from '../support/index.js';

export const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);
export const serviceOf = (ticket) =>
  helpdeskData.service.find(({ id }) => id === ticket.service)?.name ?? '(none)';

/** How many tickets each key has. */
export function tally(some: any[], keyOf: (ticket: any) => unknown): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const key of some.map(keyOf).map(String)) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}

/** A table of keys and one count in the same form, without the rows that only fill gaps. */
export const counted = (table: string[][]) =>
  Object.fromEntries(
    table.filter((row) => row.at(-1) !== '0').map((row) => [row.slice(0, -1), Number(row.at(-1))]),
  );
