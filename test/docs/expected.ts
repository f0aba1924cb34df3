import { helpdeskData } from '../support/index.js';

export const { user: users, team: teams } = helpdeskData;
export const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);
export const comments = helpdeskData.comment.filter((comment) => !comment.deleted_at);

export const commentsOf = (ticket) => comments.filter((comment) => comment.ticket === ticket.id);
export const minutesOf = (ticket) => sum(commentsOf(ticket).map(({ minutes }) => Number(minutes)));
export const serviceOf = (ticket) => helpdeskData.service.find(({ id }) => id === ticket.service);
export const tagsOf = (ticket) =>
  helpdeskData.tag.filter(({ id }) => ticket.tags.includes(id)).map(({ name }) => name);
export const monthOf = (ticket) => `${ticket.created_at.slice(0, 7)}-01T00:00:00Z`;

export const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
export const costOf = (some: any[]) => sum(some.map(({ cost }) => Math.round(cost * 100))) / 100;
export const idsOf = (rows: any[]) => rows.map(({ id }) => id);

/** Each key with its rows, ascending and with null last. */
export function groups(rows: any[], keyOf: (row: any) => any): [any, any[]][] {
  const keys = [...new Set(rows.map(keyOf))].sort((a, b) =>
    b === null || (a !== null && a < b) ? -1 : 1,
  );
  return keys.map((key) => [key, rows.filter((row) => keyOf(row) === key)]);
}

export const ticketsBy = (name: string, keyOf: (ticket: any) => unknown) =>
  groups(tickets, keyOf).map(([key, some]) => ({ [name]: key, tickets: some.length }));

export const where = (attribute: string, operator: string, value?: unknown) => ({
  type: 'operator' as const,
  data: { attribute, operator, value },
});
