import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Body, Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { InjectDataSource } from '@nestjs/typeorm';
import type { Query as ListQuery } from '@ptc-org/nestjs-query-core';
import { TypeOrmQueryService } from '@ptc-org/nestjs-query-typeorm';
import { Paginate, paginate, type PaginateQuery } from 'nestjs-paginate';
import pg from 'pg';
import type { DataSource, Repository } from 'typeorm';
import { Ticket } from '../sample/entities.js';

const PAGE_SIZE = 20;
const COLUMNS = ['id', 'title', 'state', 'cost', 'createdAt'] as const;

const pageOf = ([tickets, count]: [Ticket[], number]): object => ({
  count,
  results: tickets.map(({ id, title, state, cost, createdAt }) => ({
    id,
    title,
    state,
    cost,
    createdAt,
  })),
});

/** What a team would write in the place of the route for rows. */
@Controller('rows')
export class RowsContendersController {
  private readonly tickets: Repository<Ticket>;
  private readonly queries: TypeOrmQueryService<Ticket>;

  constructor(@InjectDataSource() private readonly db: DataSource) {
    this.tickets = db.getRepository(Ticket);
    this.queries = new TypeOrmQueryService(this.tickets);
  }

  @Get('by-hand')
  async byHand(@Query('author') author: string): Promise<object> {
    const query = this.tickets
      .createQueryBuilder('ticket')
      .select(COLUMNS.map((column) => `ticket.${column}`))
      .where('ticket.createdBy = :author AND ticket.state = :state', { author, state: 'open' })
      .orderBy('ticket.createdAt', 'DESC')
      .addOrderBy('ticket.id');
    return pageOf(await query.take(PAGE_SIZE).getManyAndCount());
  }

  @Get('nestjs-paginate')
  async byPaginate(@Paginate() query: PaginateQuery): Promise<object> {
    const { data, meta } = await paginate(query, this.tickets, {
      relations: { createdBy: true },
      select: [...COLUMNS],
      defaultLimit: PAGE_SIZE,
      sortableColumns: ['createdAt'],
      filterableColumns: { state: true, 'createdBy.id': true },
    });
    return pageOf([data, meta.totalItems ?? 0]);
  }

  @Get('nestjs-query')
  async byQuery(@Query('query') json: string): Promise<object> {
    const query = JSON.parse(json) as ListQuery<Ticket>;
    return pageOf([
      await this.queries.query({ ...query, paging: { limit: PAGE_SIZE } }),
      await this.queries.count(query.filter ?? {}),
    ]);
  }

  /** Runs tuned SQL behind the same HTTP as ours. Only the benchmark's own process calls it. */
  @Post('sql')
  @HttpCode(200)
  sql(@Body('sql') sql: string): Promise<object[]> {
    return this.db.query(sql);
  }

  /** The database writes the CSV, and Node only passes it on. */
  @Post('copy')
  async copy(@Body('sql') sql: string, @Res() response: ServerResponse): Promise<void> {
    const runner = this.db.createQueryRunner();
    const client = (await runner.connect()) as pg.Client & { connection: { stream: Socket } };
    const socket = client.connection.stream;
    response.statusCode = 200;
    response.on('drain', () => socket.resume());
    const lines: Buffer[] = [];
    const flush = (): boolean => response.write(Buffer.concat(lines.splice(0)));
    await new Promise((resolve, reject) => {
      const query = new pg.Query(`COPY (${sql}) TO STDOUT (FORMAT csv, HEADER)`);
      const handleCopyData = ({ chunk }: { chunk: Buffer }): void => {
        if (lines.push(Buffer.from(chunk)) >= 1_000 && !flush()) socket.pause();
      };
      client.query(Object.assign(query, { handleCopyData })).on('end', resolve).on('error', reject);
    });
    socket.resume();
    response.end(Buffer.concat(lines));
    await runner.release();
  }
}
