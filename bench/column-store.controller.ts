import { Body, Controller, Get, HttpCode, Inject, Param, Post } from '@nestjs/common';
import {
  type AggregationRequest,
  AggregationService,
  ColumnStoreService,
} from 'nestjs-complex-filter';

/** What the benchmark asks of the copy in the application's process. */
@Controller('column-store')
export class ColumnStoreController {
  @Inject(ColumnStoreService) private readonly store!: ColumnStoreService;
  @Inject(AggregationService) private readonly aggregation!: AggregationService;

  @Get('install')
  install() {
    return this.store.install();
  }

  @Get('ready')
  ready() {
    return this.store.ready();
  }

  @Post('explain/:resource')
  @HttpCode(200)
  explain(
    @Param('resource') resource: string,
    @Body() { request, user }: { request: AggregationRequest; user?: number },
  ) {
    return this.aggregation.explain(resource, request, { user: user && { id: user } });
  }
}
