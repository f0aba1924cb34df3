import { jest } from '@jest/globals';
import { Controller, Delete, Get } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { getRepositoryToken, InjectRepository } from '@nestjs/typeorm';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { stubFilter, withStubFilter } from 'nestjs-complex-filter/testing';
import { Repository } from 'typeorm';
import { Ticket } from '../../sample/entities.js';
import { httpClient } from '../support/index.js';

@Controller('tickets')
@Filterable(Ticket)
class TicketController {
  constructor(@InjectRepository(Ticket) private readonly tickets: Repository<Ticket>) {}

  @Get()
  list(@Filter() filter: RequestFilter<Ticket>) {
    return filter.run(this.tickets.createQueryBuilder('ticket'));
  }

  @Get('urgent')
  urgent(@Filter() filter: RequestFilter<Ticket>) {
    return this.tickets.findBy(filter.and({ isUrgent: true }));
  }

  @Delete()
  remove(@Filter() filter: RequestFilter<Ticket>) {
    return filter.run((manager) => manager.delete(Ticket, filter.where));
  }
}

const repository = {
  createQueryBuilder: () => ({ getMany: async () => [{ id: 1 }] }),
  findBy: async (where: unknown) => where,
};
const moduleWith = (filter?: RequestFilter<Ticket>) =>
  withStubFilter(
    Test.createTestingModule({
      controllers: [TicketController],
      providers: [{ provide: getRepositoryToken(Ticket), useValue: repository }],
    }),
    filter,
  ).compile();

it('a handler is called with a mocked repository', async () => {
  const controller = (await moduleWith()).get(TicketController);
  expect(await controller.list(stubFilter())).toEqual([{ id: 1 }]);

  const manager = { delete: jest.fn<any>() };
  await controller.remove(stubFilter<Ticket>({ where: { id: 7 }, manager }));
  expect(manager.delete).toHaveBeenCalledWith(Ticket, [{ id: 7 }]);
});

it('a request over HTTP gets the stub', async () => {
  const module = await moduleWith(stubFilter<Ticket>({ where: { state: 'open' } }));
  const app = module.createNestApplication();
  try {
    await app.listen(0, '127.0.0.1');
    const { body } = await httpClient(await app.getUrl()).get('/tickets/urgent');
    expect(body).toEqual([{ state: 'open', isUrgent: true }]);
  } finally {
    await app.close();
  }
});
