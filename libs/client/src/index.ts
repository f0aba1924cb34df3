export type {
  AggregationRequest,
  ErrorBody,
  ErrorCode,
  FacetValue,
  FilterTree,
  GroupPage,
  ResourceDescription,
  RowRequest,
  RowsRequest,
  Shift,
} from '@lib/core';
export {
  createClient,
  type BatchResults,
  type Client,
  type ClientOptions,
  type DownloadOptions,
  type SendOptions,
} from './client.js';
export {
  filters,
  type FieldBuilder,
  type Filters,
  type Quantifier,
  type WhereBuilder,
} from './filters.js';
export { RequestError } from './request-error.js';
export {
  keysOf,
  resource,
  resultOf,
  type AnswerOf,
  type Query,
  type QueryBuilder,
  type Resource,
  type RowBuilder,
  type RowQuery,
  type RowsBuilder,
  type RowsQuery,
} from './resource.js';
export { and, not, or, search } from './tree.js';
export type { Computed, ComputedList, ComputedResult, OperatorFor } from './types/operators.js';
export type {
  Described,
  Duration,
  Money,
  RootOf,
  SchemaOptions,
  StringOf,
} from './types/schema.js';
export { ago, now, serverValue, startOf, today } from './values.js';
