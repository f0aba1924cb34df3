import type { Awaitable } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Get, HttpCode, Inject, Post, Req, Res } from '@nestjs/common';
import { Setup } from '../module/setup.js';
import { Documented } from '../openapi/documented.js';
import { GET, POST } from '../openapi/operations.js';
import { GET_ROWS, POST_ROWS } from '../openapi/rows.js';
import { RowsResponder } from '../rows/rows-responder.js';
import type { AggregationRouteOptions } from './options.js';
import { Responder } from './responder.js';

const RESPONDER = Symbol.for('nestjs-complex-filter:responder');
const ROWS_RESPONDER = Symbol.for('nestjs-complex-filter:rows-responder');
const SETUP = Symbol.for('nestjs-complex-filter:setup');

const METHODS = {
  GET: { route: Get, respond: 'get' },
  POST: { route: Post, respond: 'post' },
} as const;

const KINDS = {
  aggregation: { responder: RESPONDER, operations: { GET, POST } },
  rows: { responder: ROWS_RESPONDER, operations: { GET: GET_ROWS, POST: POST_ROWS } },
} as const;

interface Injected {
  [RESPONDER]: Responder;
  [ROWS_RESPONDER]: RowsResponder;
  [SETUP]: Setup;
}

export interface AddedRoute {
  readonly kind: keyof typeof KINDS;
  readonly method: keyof typeof METHODS;
  readonly path: string;
  readonly decorators: readonly MethodDecorator[];
  readonly options?: AggregationRouteOptions;
  findSource(setup: Setup, controller: object, request: unknown): Awaitable<RootSource>;
}

/**
 * Lets a controller class take routes from `addRoute`. Nest must see this before it makes the
 * controller.
 */
export function acceptRoutes(prototype: object): void {
  Inject(Responder)(prototype, RESPONDER);
  Inject(RowsResponder)(prototype, ROWS_RESPONDER);
  Inject(Setup)(prototype, SETUP);
}

/** Gives a controller class a handler, as if it had been written there with these decorators. */
export function addRoute(prototype: object, route: AddedRoute): void {
  const { route: Route, respond } = METHODS[route.method];
  const { responder, operations } = KINDS[route.kind];
  // OpenAPI's operation ids are made from this name.
  const name = `${respond}_${route.path.replace(/[^\p{L}\d_-]/gu, '_')}`;
  function handler(this: Injected, request: unknown, response: unknown) {
    const findSource = (): Awaitable<RootSource> => route.findSource(this[SETUP], this, request);
    return this[responder][respond]([request, response], findSource, route.options);
  }
  const descriptor = {
    value: Object.defineProperty(handler, 'name', { value: name }),
    configurable: true,
  };
  Object.defineProperty(prototype, name, { ...descriptor, writable: true });
  Req()(prototype, name, 0);
  Res({ passthrough: true })(prototype, name, 1);
  for (const decorate of [
    Route(route.path),
    HttpCode(200),
    Documented(operations[route.method]),
    ...route.decorators,
  ])
    decorate(prototype, name, descriptor);
}
