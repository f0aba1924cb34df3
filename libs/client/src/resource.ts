import type { AggregationRequest } from '@lib/core';
import { filters, type Filters } from './filters.js';
import type { Answer } from './types/answer.js';
import type { CheckedRequest } from './types/request.js';
import type { RootOf, SchemaOptions } from './types/schema.js';

declare const answerType: unique symbol;

/** A request to one resource, which carries the type of its answer. */
export interface Query<A = unknown> {
  resource: string;
  request: AggregationRequest;
  readonly [answerType]?: A;
}

export type AnswerOf<Q> = Q extends Query<infer A> ? A : never;

/** Lets `R` be inferred from an argument and accepts nothing, so that an error speaks of the checked type alone. */
type InferredFrom<R> = R & (R extends unknown ? never : unknown);

export interface Resource<Root, Options> extends Filters<Root, Options> {
  query: <const R extends AggregationRequest>(
    request: InferredFrom<R> | NoInfer<CheckedRequest<Root, Options, R>>,
  ) => Query<Answer<Root, Options, R>>;
}

/** The builder of filters and requests for the resource that has this name in URLs. */
export function resource<Entity = Record<string, unknown>, Options extends SchemaOptions = object>(
  name: string,
): Resource<RootOf<Entity, Options>, Options> {
  return {
    ...filters<Entity, Options>(),
    query: (request: unknown) => ({ resource: name, request: request as AggregationRequest }),
  };
}
