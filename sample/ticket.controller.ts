import { Controller, Get, HttpCode, Post } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { AggregationRoute, Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import type { Repository } from 'typeorm';
import { Ticket } from './entities.js';

@Controller('ticket')
@AggregationRoute(Ticket)
export class TicketController {
  constructor(@InjectRepository(Ticket) private readonly tickets: Repository<Ticket>) {}

  @Get()
  @Filterable(Ticket)
  list(@Filter() filter: RequestFilter): Promise<Ticket[]> {
    return filter.run(this.tickets.createQueryBuilder('ticket'));
  }

  /** The same list, for a filter that is too long for a URL. */
  @Post('search')
  @HttpCode(200)
  @Filterable(Ticket)
  search(@Filter() filter: RequestFilter): Promise<Ticket[]> {
    return this.list(filter);
  }
}

/** Answers in the style of django-rest-aggregation. */
@Controller('reports/ticket')
@AggregationRoute(Ticket, { ungrouped: 'list' })
export class TicketReportController {}
