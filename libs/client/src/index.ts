export type {
  AggregationRequest,
  ErrorBody,
  ErrorCode,
  FacetValue,
  FilterTree,
  GroupPage,
  RowsRequest,
} from '@lib/core';
export {
  createClient,
  type BatchResults,
  type Client,
  type ClientOptions,
  type DownloadOptions,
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
export type { Computed, ComputedList, OperatorFor } from './types/operators.js';
export type { Described, Duration, RootOf, SchemaOptions, StringOf } from './types/schema.js';
export { ago, now, serverValue, startOf, today } from './values.js';
