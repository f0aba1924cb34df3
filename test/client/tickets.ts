import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';

export const liveTickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);

export const commentsOf = (ticket) =>
  helpdeskData.comment.filter((comment) => comment.ticket === ticket.id && !comment.deleted_at);

export type Case<Model> = [name: string, model: Model, selects: (ticket: any) => unknown];

/**
 * Starts the sample for a spec, and gives a check that a tree selects the tickets that a predicate
 * finds in the data.
 */
export function useTickets() {
  let helpdesk: TestApp;
  beforeAll(async () => (helpdesk = await startHelpdesk()));
  afterAll(() => helpdesk.close());

  return async (filters: unknown, selects: (ticket: any) => unknown) => {
    const { body } = await helpdesk.get('/ticket', { filters });
    expect(body).toBeInstanceOf(Array);
    expect(body.map(({ id }) => id).sort((a, b) => a - b)).toEqual(
      liveTickets.filter(selects).map(({ id }) => id),
    );
  };
}
