import { Body, Controller, Get, HttpCode, Post, Query } from '@nestjs/common';
import { InjectDataSource } from '@nestjs/typeorm';
import type {
  AggregateQuery,
  Filter as QueryFilter,
  Query as ListQuery,
} from '@ptc-org/nestjs-query-core';
import { TypeOrmQueryService } from '@ptc-org/nestjs-query-typeorm';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { Paginate, paginate, type PaginateQuery } from 'nestjs-paginate';
import type { DataSource, Repository } from 'typeorm';
import { Ticket } from '../sample/entities.js';

export const PAGE_SIZE = 20;

interface Page {
  total: number;
  ids: number[];
}

/**
 * Every contender loads whole entities. The answer holds only their ids, so that all can be
 * compared.
 */
const pageOf = ([tickets, total]: [Ticket[], number]): Page => ({
  total,
  ids: tickets.map(({ id }) => id),
});

@Controller()
export class ContendersController {
  private readonly tickets: Repository<Ticket>;
  private readonly queries: TypeOrmQueryService<Ticket>;

  constructor(@InjectDataSource() private readonly db: DataSource) {
    this.tickets = db.getRepository(Ticket);
    this.queries = new TypeOrmQueryService(this.tickets);
  }

  @Get('ours/page')
  @Filterable(Ticket)
  async page(@Filter() filter: RequestFilter): Promise<Page> {
    return pageOf(
      await filter
        .applyTo(this.tickets.createQueryBuilder('ticket'))
        .take(PAGE_SIZE)
        .getManyAndCount(),
    );
  }

  @Get('by-hand/page')
  async pageByHand(@Query('author') author: string): Promise<Page> {
    const query = this.tickets
      .createQueryBuilder('ticket')
      .where('ticket.createdBy = :author AND ticket.state = :state', { author, state: 'open' });
    return pageOf(
      await query
        .orderBy('ticket.createdAt', 'DESC')
        .addOrderBy('ticket.id')
        .take(PAGE_SIZE)
        .getManyAndCount(),
    );
  }

  @Post('by-hand/states')
  @HttpCode(200)
  async statesByHand(@Body('author') author: number): Promise<object[]> {
    const query = this.tickets
      .createQueryBuilder('ticket')
      .select('ticket.state', 'state')
      .addSelect('COUNT(*)', 'n')
      .addSelect('SUM(ticket.cost)', 'cost');
    const rows = await query
      .where('ticket.createdBy = :author', { author })
      .groupBy('ticket.state')
      .orderBy('ticket.state')
      .getRawMany<Record<string, string>>();
    return rows.map(({ state, n, cost }) => ({ state, n: Number(n), cost: Number(cost) }));
  }

  @Get('nestjs-paginate/page')
  async pageByPaginate(@Paginate() query: PaginateQuery): Promise<Page> {
    const relations = Object.keys(query.filter ?? {}).flatMap((path) =>
      path.includes('.') ? [path.split('.')[0]] : [],
    );
    const { data, meta } = await paginate(query, this.tickets, {
      relations: Object.fromEntries(relations.map((name) => [name, true])),
      defaultLimit: PAGE_SIZE,
      sortableColumns: ['createdAt'],
      filterableColumns: {
        state: true,
        'createdBy.id': true,
        'service.name': true,
        'comments.minutes': true,
      },
    });
    return pageOf([data, meta.totalItems ?? 0]);
  }

  @Get('nestjs-query/page')
  async pageByQuery(@Query('query') json: string): Promise<Page> {
    const query = JSON.parse(json) as ListQuery<Ticket>;
    return pageOf([
      await this.queries.query({ ...query, paging: { limit: PAGE_SIZE } }),
      await this.queries.count(query.filter ?? {}),
    ]);
  }

  @Post('nestjs-query/states')
  @HttpCode(200)
  async statesByQuery(
    @Body()
    { filter, aggregate }: { filter: QueryFilter<Ticket>; aggregate: AggregateQuery<Ticket> },
  ): Promise<object[]> {
    const groups = await this.queries.aggregate(filter, aggregate);
    return groups.map(({ groupBy, count, sum }) => ({
      state: groupBy?.state,
      n: count?.id,
      cost: sum?.cost,
    }));
  }
}
