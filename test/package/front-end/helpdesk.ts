// A front end of the sample's. It is compiled beside the generated folder, with no package.
import { reactAdminProvider } from './api/adapters.js';
import { and, createClient, RequestError, ticket, user, type TicketRow } from './api/index.js';

export const byService = ticket.query({
  aggregations: { tickets: { type: 'count' }, spend: { type: 'spend' } },
  group_by: ['service.name'],
  filters: and(ticket.where('state', '=', 'open'), ticket.where('cost', '>', 100)),
});

export async function main(url: string) {
  const api = createClient({ url });
  const groups: { 'service.name': string | null; tickets: number; spend: number | null }[] =
    await api.send(byService);
  const [first]: TicketRow[] = (await api.send(ticket.rows({ page: { size: 1 } }))).results;
  const file = await api.download(ticket.rows({ select: ['id', 'cost'] }));
  // @ts-expect-error The server hides it.
  const hidden = user.rows({ select: ['password_hash'] });
  const refusal = await api
    .download(hidden)
    .catch((error) => error instanceof RequestError && error.code);
  const { data: tag } = await reactAdminProvider(api).getOne('tag', { id: 1 });
  const same: TicketRow = await api.send(ticket.row(first?.id ?? 0));
  const both: { tickets: number; minutes: number | null } = await api.send(
    ticket.query({
      aggregations: {
        tickets: { type: 'count' },
        minutes: { type: 'sum', field: 'minutes', resource: 'comment' },
      },
    }),
  );
  return { same, both, groups, first, csv: await file.text(), refusal, tag };
}
