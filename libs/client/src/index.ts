export type { AggregationRequest, ErrorBody, ErrorCode, FilterTree, RowsRequest } from '@lib/core';
export {
  createClient,
  type BatchResults,
  type Client,
  type ClientOptions,
  type SendOptions,
} from './client.js';
export { filters, type Filters } from './filters.js';
export { RequestError } from './request-error.js';
export {
  keysOf,
  resource,
  resultOf,
  type AnswerOf,
  type Query,
  type Resource,
  type RowsQuery,
} from './resource.js';
export { and, not, or, search } from './tree.js';
export type { Computed, ComputedList } from './types/operators.js';
export type { Duration, RootOf, SchemaOptions } from './types/schema.js';
export { ago, now, serverValue, startOf, today } from './values.js';
