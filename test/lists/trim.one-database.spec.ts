import { Controller, Get } from '@nestjs/common';
import { defineResource, Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { DataSource } from 'typeorm';
import { Comment, Service, Ticket, User } from '../../sample/entities.js';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { comments, rowOf, tickets, where } from '../support/kit.js';

@Controller('trimmed')
class TrimmedController {
  constructor(private readonly db: DataSource) {}

  @Get()
  @Filterable(Ticket)
  async list(@Filter() filter: RequestFilter<Ticket>) {
    const relations = { service: true, createdBy: { team: true }, tags: true, comments: true };
    const found = await this.db.manager.find(Ticket, { where: filter.where, relations });
    for (const each of found) each.comments.forEach((comment) => (comment.ticket = each));
    return filter.trim(found.map((each) => Object.assign(each, { note: 'no field' })));
  }
}

const ticket = tickets.find(
  ({ id, service, cost, tags, created_by }) =>
    service &&
    cost &&
    tags.length &&
    rowOf('user', created_by).team &&
    comments.filter((each) => each.ticket === id).length === 1,
);

let helpdesk: TestApp;
beforeAll(async () => {
  const isSignedIn = { canActivate: (context: any) => !!context.switchToHttp().getRequest().user };
  const resources = [
    defineResource(Ticket, {
      fields: ['id', 'title', 'cost', 'score', 'service', 'createdBy', 'comments'],
      exclude: ({ userId }) => (userId ? [] : ['cost']),
      uses: { score: ['measure'] },
    }),
    defineResource(Service, { fields: ['id', 'name'], guards: [isSignedIn] }),
    defineResource(Comment, { fields: ['body', 'ticket'], guards: [isSignedIn] }),
    defineResource(User, { fields: ['username', 'team'] }),
  ];
  helpdesk = await startHelpdesk({ controllers: [TrimmedController], options: { resources } });
});
afterAll(() => helpdesk.close());

it('keeps what each user may list, in the row and behind its relations', async () => {
  const ask = async (user?: number) =>
    (await helpdesk.get('/trimmed', { filters: where('id', '=', ticket.id) }, { user })).body;
  const { id, title, service } = ticket;
  const { username, team } = rowOf('user', ticket.created_by);
  const common = { id, title, createdBy: { username, team: { id: team } } };

  expect(await ask()).toEqual([{ ...common, service: { id: service } }]);
  expect(await ask(1)).toEqual([
    {
      ...common,
      cost: expect.stringContaining(String(Number(ticket.cost))),
      service: { id: service, name: rowOf('service', service).name },
      comments: [{ body: comments.find((each) => each.ticket === id).body, ticket: { id } }],
    },
  ]);
});
