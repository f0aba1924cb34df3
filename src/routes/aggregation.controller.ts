import {
  AGGREGATION,
  type BatchAnswer,
  type ResourceDescription,
  type ResourceList,
  ROW,
  ROWS,
} from '@lib/core';
import { Controller, Get, HttpCode, Inject, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { HttpRequest } from '../http/messages.js';
import { Setup } from '../settings/setup.js';
import { Documented } from '../openapi/documented.js';
import {
  BATCH,
  byName,
  GET,
  GET_ROW,
  GET_ROWS,
  LIST,
  META,
  POST,
  POST_ROWS,
} from '../openapi/operations.js';
import { Batches } from './batches.js';
import { Descriptions } from './descriptions.js';
import { Responder, type Route } from './responder.js';
import { ModuleGuard, UserGuard } from '../access/route.guards.js';

// The handlers take the request whole: global pipes leave that alone, and would refuse or walk a
// client's tree.
const Reply = (): ParameterDecorator => Res({ passthrough: true });
const nameIn = (request: object): string => (request as HttpRequest).params.resource as string;

/**
 * The routes that `forRoot` serves under its `prefix`. To put decorators of your own on them, set
 * `prefix: false` and extend this class with a `@Controller()`.
 *
 * @example
 * \@Controller('stats')
 * \@UseGuards(AdminGuard)
 * class StatsController extends AggregationController {}
 */
@Controller('aggregation')
@UseGuards(ModuleGuard, UserGuard)
export class AggregationController {
  @Inject(Setup) private readonly setup!: Setup;
  @Inject(Responder) private readonly responder!: Responder;
  @Inject(Batches) private readonly batches!: Batches;
  @Inject(Descriptions) private readonly descriptions!: Descriptions;

  @Get()
  @Documented(LIST)
  list(@Req() request: object, @Reply() response: object): Promise<ResourceList> {
    return this.descriptions.list({ request, response });
  }

  @Post()
  @HttpCode(200)
  @Documented(BATCH)
  batch(@Req() request: object, @Reply() response: object): Promise<BatchAnswer | void> {
    return this.batches.post([request, response]);
  }

  @Get(':resource/meta')
  @Documented(byName(META))
  describe(@Req() request: object, @Reply() response: object): Promise<ResourceDescription> {
    return this.descriptions.describe(nameIn(request), { request, response });
  }

  @Post(':resource/rows')
  @HttpCode(200)
  @Documented(byName(POST_ROWS))
  postRows(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.respond({ kind: ROWS, method: 'POST' }, request, response);
  }

  @Get(':resource/rows')
  @Documented(byName(GET_ROWS))
  getRows(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.respond({ kind: ROWS, method: 'GET' }, request, response);
  }

  @Get(':resource/rows/:key')
  @Documented(byName(GET_ROW))
  getRow(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.respond({ kind: ROW, method: 'GET' }, request, response);
  }

  @Post(':resource')
  @HttpCode(200)
  @Documented(byName(POST))
  post(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.respond({ kind: AGGREGATION, method: 'POST' }, request, response);
  }

  @Get(':resource')
  @Documented(byName(GET))
  get(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.respond({ kind: AGGREGATION, method: 'GET' }, request, response);
  }

  private respond(route: Route, request: object, response: object): Promise<unknown> {
    const { setup } = this;
    const findSource = () => setup.sourceOf(setup.endpoint(nameIn(request), route.kind));
    return this.responder.respond(route, [request, response], findSource);
  }
}
