import type { Awaitable } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Get, HttpCode, Inject, Post, Req, Res } from '@nestjs/common';
import { Setup } from '../module/setup.js';
import { Documented } from '../openapi/documented.js';
import { GET, POST } from '../openapi/operations.js';
import type { AggregationRouteOptions } from './options.js';
import { Responder } from './responder.js';

const RESPONDER = Symbol.for('nestjs-complex-filter:responder');
const SETUP = Symbol.for('nestjs-complex-filter:setup');

const METHODS = {
  GET: { route: Get, respond: 'get', operation: GET },
  POST: { route: Post, respond: 'post', operation: POST },
} as const;

export interface AddedRoute {
  readonly method: keyof typeof METHODS;
  readonly path: string;
  readonly decorators: readonly MethodDecorator[];
  readonly options?: AggregationRouteOptions;
  findSource(setup: Setup, controller: object, request: unknown): Awaitable<RootSource>;
}

/** Lets a controller class take routes from `addRoute`. Nest must see this before it makes the controller. */
export function acceptRoutes(prototype: object): void {
  Inject(Responder)(prototype, RESPONDER);
  Inject(Setup)(prototype, SETUP);
}

/** Gives a controller class an aggregation handler, as if it had been written there with these decorators. */
export function addRoute(prototype: object, route: AddedRoute): void {
  const { route: Route, respond, operation } = METHODS[route.method];
  // OpenAPI's operation ids are made from this name.
  const name = `${respond}_${route.path.replace(/[^\p{L}\d_-]/gu, '_')}`;
  function handler(
    this: { [RESPONDER]: Responder; [SETUP]: Setup },
    request: unknown,
    response: unknown,
  ) {
    const findSource = (): Awaitable<RootSource> => route.findSource(this[SETUP], this, request);
    return this[RESPONDER][respond]([request, response], findSource, route.options);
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
    Documented(operation),
    ...route.decorators,
  ])
    decorate(prototype, name, descriptor);
}
