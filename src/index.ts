export { ComplexFilterModule } from './module/complex-filter.module.js';
export {
  defineResource,
  type Entity,
  type ResourceDefinition,
  type ResourceOptions,
} from './module/define-resource.js';
export type {
  CacheOptions,
  ComplexFilterAsyncOptions,
  ComplexFilterFeature,
  ComplexFilterOptions,
  Settings,
} from './module/options.js';

export type { CallContext } from './access/call-context.js';
export { AggregationService } from './aggregation/aggregation.service.js';
export type { AggregationContext, AggregationSource, QueryEvent } from './aggregation/types.js';
export { Filter, Filterable } from './filter/decorators.js';
export { FilterInterceptor } from './filter/filter.interceptor.js';
export { type FilterContext, FilterService } from './filter/filter.service.js';
export type { FilterableOptions } from './filter/options.js';
export type { RequestFilter } from './filter/request-filter.js';
export { QueryException } from './http/query-exception.js';
export { type RollupContext, type RollupReport, RollupService } from './rollups/rollup.service.js';
export { AggregationRoute, RowsRoute } from './routes/aggregation-route.js';
export { AggregationController } from './routes/aggregation.controller.js';
export type { AggregationRouteOptions, RowsRouteOptions } from './routes/options.js';
export { RowService } from './rows/row.service.js';

export { QueryError, regexComparisons, sql, SqlFragment } from '@lib/core';
export type {
  Aggregation,
  AggregationAnswer,
  AggregationInput,
  AggregationRequest,
  AggregationSpec,
  AnswerRow,
  AnyAggregationRequest,
  BatchAnswer,
  BatchPart,
  BatchRequest,
  Comparison,
  ComparisonInput,
  ErrorBody,
  ErrorCode,
  Expression,
  FacetValue,
  FieldDescription,
  FieldType,
  FieldUse,
  FilterTree,
  GroupPage,
  Limits,
  QueryContext,
  ResourceDescription,
  ResourceList,
  RowsAnswer,
  RowsRequest,
  TimeUnit,
  TopN,
  ValueFunction,
  WeekStart,
} from '@lib/core';
export type {
  CacheStore,
  Explanation,
  FilterableBuilder,
  RollupChoice,
  RollupOptions,
  StoredForm,
} from '@lib/typeorm';
