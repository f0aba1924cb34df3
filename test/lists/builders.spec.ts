import { Controller, Get } from '@nestjs/common';
import {
  Filter,
  Filterable,
  FilterService,
  type FilterTree,
  type RequestFilter,
} from 'nestjs-complex-filter';
import { In, MoreThan } from 'typeorm';
import { Comment, Ticket, User } from '../../sample/entities.js';
import { all, either, where } from '../schemas/queries.js';
import { helpdeskData, startHelpdesk, type TestApp } from '../support/index.js';

const live = (rows: any[]) => rows.filter((row) => !row.deleted_at);
const ids = (rows: any[]) => rows.map((row) => row.id);
const TICKETS = live(helpdeskData.ticket);
const commentsOn = (ticket: any) =>
  live(helpdeskData.comment).filter((comment) => comment.ticket === ticket.id);
const idsWhere = (holds: (ticket: any) => unknown, tickets = TICKETS) => ids(tickets.filter(holds));

const OPEN_OR_URGENT = either(where('state', '=', 'open'), where('is_urgent', '=', true));
const isOpenOrUrgent = (ticket: any) => ticket.state === 'open' || ticket.is_urgent;
const LONG_COMMENT = where('comments.minutes', '>', 30);
const hasLongComment = (ticket: any) => commentsOn(ticket).some((comment) => comment.minutes > 30);

let captured: RequestFilter<any>;

@Controller('capture')
class CaptureController {
  @Get()
  @Filterable(Ticket)
  capture(@Filter() filter: RequestFilter) {
    captured = filter;
  }
}

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk({ controllers: [CaptureController] })));
afterAll(() => helpdesk.close());

const tickets = (alias = 'ticket') =>
  helpdesk.dataSource.createQueryBuilder(Ticket, alias).orderBy(`${alias}.id`);
const apply = (
  builder: any,
  filter?: FilterTree,
  context?: object,
): Promise<ReturnType<typeof tickets>> =>
  helpdesk.app.get(FilterService).apply(builder, filter, context);
const matching = async (filter: FilterTree, builder = tickets()) =>
  ids(await (await apply(builder, filter)).getMany());

async function requestFilter(filters?: FilterTree) {
  await helpdesk.get('/capture', { filters });
  return captured;
}

describe('a filter on children', () => {
  it('leaves the selected children, the page and the total as they are', async () => {
    const builder = tickets().leftJoinAndSelect('ticket.comments', 'comment').skip(3).take(7);
    const [page, total] = await (await apply(builder, LONG_COMMENT)).getManyAndCount();
    const expected = TICKETS.filter(hasLongComment);
    expect(total).toBe(expected.length);
    expect(page.map((ticket) => [ticket.id, ticket.comments.length])).toEqual(
      expected.slice(3, 10).map((ticket) => [ticket.id, commentsOn(ticket).length]),
    );
  });

  it('ignores the soft-deleted ones, also when the caller asks for deleted roots', async () => {
    const deleted = helpdeskData.comment.filter((comment) => comment.deleted_at);
    expect(deleted).not.toHaveLength(0);
    expect(
      await matching(where('comments.id', 'in', ids(deleted)), tickets().withDeleted()),
    ).toEqual([]);
    expect(await matching(LONG_COMMENT, tickets().withDeleted())).toEqual(
      idsWhere(hasLongComment, helpdeskData.ticket),
    );
  });

  it.each(['t0', 't1', 't2', 'r1', 'a', 'comment', 'Some Alias'])(
    'finds its row under the alias %j',
    async (alias) => {
      const builder = await apply(
        helpdesk.dataSource.createQueryBuilder(Ticket, alias),
        LONG_COMMENT,
      );
      expect(await builder.getCount()).toBe(idsWhere(hasLongComment).length);
    },
  );
});

describe('a negation', () => {
  it('keeps the rows with null', async () => {
    expect(TICKETS.some((ticket) => ticket.priority === null)).toBe(true);
    expect(await matching(where('priority', '!=', 3))).toEqual(
      idsWhere((ticket) => ticket.priority !== 3),
    );
  });

  it('drops every row that has the value among many', async () => {
    expect(await matching(where('tags', '!=', 1))).toEqual(
      idsWhere((ticket) => !ticket.tags.includes(1)),
    );
  });
});

describe("the caller's conditions", () => {
  it('keep their parameters beside two conditions on one field and two filters', async () => {
    const builder = tickets().where('ticket.id <> :id', { id: 15 });
    await apply(builder, all(where('id', '>', 10), where('id', '<', 40)));
    expect(await matching(where('id', '<', 20), builder)).toEqual(
      idsWhere(({ id }) => id > 10 && id < 20 && id !== 15),
    );
  });

  it('cannot escape the filter with orWhere, before it or after it', async () => {
    const builder = await apply(
      tickets().where('ticket.id < 20').orWhere('ticket.id > 480'),
      OPEN_OR_URGENT,
    );
    expect(ids(await builder.orWhere('ticket.priority = 1').getMany())).toEqual(
      idsWhere(
        (ticket) =>
          isOpenOrUrgent(ticket) && (ticket.id < 20 || ticket.id > 480 || ticket.priority === 1),
      ),
    );
  });

  it('cannot erase the filter with a later where, and its OR does not escape them', async () => {
    const builder = await apply(tickets(), OPEN_OR_URGENT);
    expect(ids(await builder.where('ticket.service = :tenant', { tenant: 2 }).getMany())).toEqual(
      idsWhere((ticket) => isOpenOrUrgent(ticket) && ticket.service === 2),
    );
  });

  it('can hold a second filtered builder as a subquery', async () => {
    const inner = helpdesk.dataSource
      .createQueryBuilder(Comment, 'comment')
      .select('comment.ticket_id');
    await apply(inner, where('minutes', '>', 30));
    const builder = await apply(tickets(), where('id', '>', 400));
    builder.where(`ticket.id IN (${inner.getQuery()})`, inner.getParameters());
    expect(ids(await builder.getMany())).toEqual(
      idsWhere((ticket) => ticket.id > 400 && hasLongComment(ticket)),
    );
  });
});

describe('an ordering', () => {
  const ageOf = (ticket: any) =>
    helpdeskData.user.find((user) => user.id === ticket.assigned_to)?.age ?? -1;
  const priorityOf = (ticket: any) => ticket.priority ?? 99;
  const ordering = '-assigned_to.age,priority';

  it.each([0, 430])(
    'pages from row %i through joined children, with nulls last and ties by the key',
    async (skip) => {
      const builder = helpdesk.dataSource
        .createQueryBuilder(Ticket, 'ticket')
        .leftJoinAndSelect('ticket.tags', 'tag');
      await apply(builder, where('id', '>', 5), { ordering });
      const [page, total] = await builder.skip(skip).take(40).getManyAndCount();
      const expected = TICKETS.filter(({ id }) => id > 5).sort(
        (a, b) => ageOf(b) - ageOf(a) || priorityOf(a) - priorityOf(b),
      );
      expect(total).toBe(expected.length);
      expect(page.map(({ id, tags }) => [id, tags.length])).toEqual(
        expected.slice(skip, skip + 40).map(({ id, tags }) => [id, tags.length]),
      );
    },
  );

  it("goes before the caller's own, which settles ties", async () => {
    const builder = await apply(tickets().orderBy('ticket.id', 'DESC').take(9), undefined, {
      ordering: 'priority',
    });
    const expected = TICKETS.toSorted((a, b) => priorityOf(a) - priorityOf(b) || b.id - a.id);
    expect(ids(await builder.getMany())).toEqual(ids(expected.slice(0, 9)));
  });
});

describe('find options', () => {
  const find = async (conditions: any, options = {}) =>
    ids(
      await helpdesk.dataSource.manager.find(Ticket, {
        where: conditions,
        order: { id: 'ASC' },
        ...options,
      }),
    );

  it('take the filter, with relations and a page', async () => {
    const { where: conditions } = await requestFilter(LONG_COMMENT);
    expect(await find(conditions, { relations: { comments: true }, skip: 2, take: 5 })).toEqual(
      idsWhere(hasLongComment).slice(2, 7),
    );
  });

  it('select everything without one', async () => {
    expect(await find((await requestFilter()).where)).toEqual(ids(TICKETS));
  });

  it("join it to each of the caller's alternatives", async () => {
    const filter = await requestFilter(OPEN_OR_URGENT);
    expect(
      await find(filter.and<Ticket>([{ id: MoreThan(450) }, { service: { id: In([2]) } }])),
    ).toEqual(
      idsWhere((ticket) => isOpenOrUrgent(ticket) && (ticket.id > 450 || ticket.service === 2)),
    );
    expect(await find(filter.and([]))).toEqual([]);
  });

  it('take it under a relation', async () => {
    const { where: ticket } = await requestFilter(where('priority', '=', 1));
    const chosen = idsWhere(({ priority }) => priority === 1);
    expect(await helpdesk.dataSource.manager.countBy(Comment, { ticket })).toBe(
      live(helpdeskData.comment).filter((comment) => chosen.includes(comment.ticket)).length,
    );
  });

  it('fail when it is spread into an object, where it would be lost', async () => {
    await expect(find({ ...(await requestFilter(LONG_COMMENT)).where, id: 3 })).rejects.toThrow(
      '"0"',
    );
  });
});

it("refuses another entity's builder", async () => {
  const filter = await requestFilter(LONG_COMMENT);
  expect(() => filter.applyTo(helpdesk.dataSource.createQueryBuilder(User, 'user'))).toThrow(
    'A filter on Ticket cannot be applied to a query builder of User.',
  );
});

it.each([
  'filters[type]=and&filters[data][0][type]=operator',
  `filters=${JSON.stringify(where('id', '=', 1))}&filters=${JSON.stringify(where('id', '=', 2))}`,
])('does not answer ?%s with every row', async (query) => {
  const { status, body } = await helpdesk.get(`/ticket?${query}`);
  expect([status, body.code]).toEqual([400, 'invalid_request']);
});

it("keeps dates on their day, in a process whose zone is not the database's", async () => {
  expect(new Date(0).getTimezoneOffset()).not.toBe(0);
  const day = '2024-03-19';
  expect(await matching(where('due_date', '=', day))).toEqual(
    idsWhere((ticket) => ticket.due_date === day),
  );
  const aggregations = { due: { type: 'min', field: 'due_date' } };
  const { body } = await helpdesk.post('/aggregation/ticket', {
    aggregations,
    filters: where('id', '=', 2),
  });
  expect(body).toEqual({ due: day });
});
