import { Controller, Get } from '@nestjs/common';
import { Filter, Filterable, type RequestFilter } from 'nestjs-complex-filter';
import { Service } from '../../sample/entities.js';
import { helpdeskData, type TestApp } from '../support/index.js';

let captured: RequestFilter<Service>;

@Controller('capture')
export class CaptureController {
  @Get()
  @Filterable(Service, { required: false })
  capture(@Filter() filter: RequestFilter<Service>) {
    captured = filter;
  }
}

/** The filter that a handler gets for this query string. */
export async function capture(app: TestApp, query: Record<string, unknown>) {
  expect((await app.get('/capture', query)).status).toBe(200);
  return captured;
}

export const ids = (rows: any[]) => rows.map(({ id }) => id);
export const SERVICES = helpdeskData.service.filter((service) => !service.deleted_at);
