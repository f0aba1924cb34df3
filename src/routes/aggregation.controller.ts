import type { BatchAnswer, ResourceDescription, ResourceList } from '@lib/core';
import { Controller, Get, HttpCode, Inject, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { HttpRequest } from '../http/messages.js';
import { Setup } from '../module/setup.js';
import { Documented } from '../openapi/documented.js';
import { BATCH, byName, GET, LIST, META, POST } from '../openapi/operations.js';
import { GET_ROWS, POST_ROWS } from '../openapi/rows.js';
import { RowsResponder } from '../rows/rows-responder.js';
import { Batches } from './batches.js';
import { Descriptions } from './descriptions.js';
import { Responder } from './responder.js';
import { ModuleGuard, UserGuard } from './route.guards.js';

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
  @Inject(RowsResponder) private readonly rowsResponder!: RowsResponder;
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
  batch(@Req() request: object, @Reply() response: object): Promise<BatchAnswer> {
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
    return this.rowsResponder.post([request, response], () =>
      this.setup.sourceOf(this.setup.rowsEndpoint(nameIn(request))),
    );
  }

  @Get(':resource/rows')
  @Documented(byName(GET_ROWS))
  getRows(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.rowsResponder.get([request, response], () =>
      this.setup.sourceOf(this.setup.rowsEndpoint(nameIn(request))),
    );
  }

  @Post(':resource')
  @HttpCode(200)
  @Documented(byName(POST))
  post(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.responder.post([request, response], () =>
      this.setup.sourceOf(this.setup.endpoint(nameIn(request))),
    );
  }

  @Get(':resource')
  @Documented(byName(GET))
  get(@Req() request: object, @Reply() response: object): Promise<unknown> {
    return this.responder.get([request, response], () =>
      this.setup.sourceOf(this.setup.endpoint(nameIn(request))),
    );
  }
}
