export { ComplexFilterModule } from './module/complex-filter.module.js';
export {
  defineResource,
  type Entity,
  type ResourceDefinition,
  type ResourceOptions,
} from './settings/define-resource.js';
export type {
  CacheOptions,
  ColumnStoreOptions,
  ComplexFilterAsyncOptions,
  ComplexFilterFeature,
  ComplexFilterOptions,
  McpOptions,
  Settings,
} from './settings/options.js';

export type { CallContext } from './access/call-context.js';
export { AggregationService } from './services/aggregation.service.js';
export type { AggregationContext, AggregationSource, QueryEvent } from './pipeline/types.js';
export { Filter, Filterable } from './filter/decorators.js';
export { FilterInterceptor } from './filter/filter.interceptor.js';
export { type FilterContext, FilterService } from './filter/filter.service.js';
export type { FilterableOptions } from './settings/filterable-options.js';
export type { RequestFilter } from './filter/request-filter.js';
export { QueryException } from './http/query-exception.js';
export { type RollupContext, type RollupReport, RollupService } from './services/rollup.service.js';
export { type ColumnStoreReport, ColumnStoreService } from './services/column-store.service.js';
export { AggregationRoute, RowsRoute } from './routes/aggregation-route.js';
export { AggregationController } from './routes/aggregation.controller.js';
export type { AggregationRouteOptions, RowsRouteOptions } from './settings/route-options.js';
export { AssistantService, type ToolResult } from './assistant/assistant.service.js';
export type { AssistantTool } from './assistant/tools.js';
export { RowService } from './services/row.service.js';

export { QueryError, regexComparisons, sql, SqlFragment } from '@lib/core';
export type {
  Aggregation,
  AggregationAnswer,
  AggregationInput,
  AggregationRequest,
  AggregationSpec,
  AnswerRow,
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
  MoneyRule,
  QueryContext,
  ResourceDescription,
  ResourceList,
  RowRequest,
  RowsAnswer,
  RowsRequest,
  Shift,
  TimeUnit,
  TopN,
  ValueFunction,
  WeekStart,
} from '@lib/core';
export type { CacheStore, ColumnStoreChoice, Explanation, RollupChoice } from '@lib/run';
export type { RollupOptions } from '@lib/capture';
export type { FilterableBuilder, StoredForm } from '@lib/typeorm';
