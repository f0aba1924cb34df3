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

/** A table of keys and one count in the same form. */
export const counted = (table: string[][]) =>
  Object.fromEntries(table.map((row) => [row.slice(0, -1), Number(row.at(-1))]));

export const byState = (some: any[]) => tally(some, (ticket) => ticket.state);
export const monthOf = (ticket): string => ticket.created_at.slice(0, 7);
export const byMonthAndState = (ticket) => [monthOf(ticket), ticket.state];

export const tagsOf = (ticket): string[] =>
  helpdeskData.tag.filter(({ id }) => ticket.tags.includes(id)).map(({ name }) => name);

export const costOf = (some: any[]) =>
  some.reduce((cents, ticket) => cents + Math.round(ticket.cost * 100), 0) / 100;

export const withCents = (amount: number) =>
  amount.toLocaleString('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** The keys with their counts, the most frequent first. */
export const ranking = (counts: Record<string, number>) =>
  Object.entries(counts).sort(([, a], [, b]) => b - a);

/** What the sample's search reads of a ticket. */
export const mentions = (word: string) => (ticket) =>
  [ticket.title, ticket.description, ticket.service && serviceOf(ticket), ...tagsOf(ticket)]
    .join('\n')
    .toLowerCase()
    .includes(word);

/** The most costly first, then those without a cost, and ties by key. */
export const byCost = (some: any[]) =>
  some.toSorted((a, b) => (b.cost ?? -Infinity) - (a.cost ?? -Infinity) || a.id - b.id);

export const idsOf = (some: any[]) => some.map(({ id }) => String(id));

export const percent = (part: number) => `${(part * 100).toFixed(1)}%`;

export const openAtEndOf = (month: string, some = tickets) =>
  some.filter((t) => monthOf(t) <= month && !(t.closed_at?.slice(0, 7) <= month));

/** The comments that can be seen, each with its ticket if that can. */
export const comments = helpdeskData.comment
  .filter((comment) => !comment.deleted_at)
  .map((comment) => ({ ...comment, ticket: tickets.find(({ id }) => id === comment.ticket) }));

/** How many tickets have each tag. */
export const byTag = (some: any[]) =>
  tally(
    some.flatMap((ticket) => (ticket.tags.length ? tagsOf(ticket) : '(none)')),
    String,
  );

export const earlyAndChosen = (t) =>
  t.created_at < '2024-10-28' &&
  (t.meta?.client?.build > 100 || ['Email', 'Billing'].includes(serviceOf(t)));
