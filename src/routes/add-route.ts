import { type Awaitable, ROW } from '@lib/core';
import type { RootSource } from '@lib/typeorm';
import { Get, HttpCode, Inject, Post, Req, Res } from '@nestjs/common';
import { Setup } from '../settings/setup.js';
import { Documented } from '../openapi/documented.js';
import { GET, GET_ROW, GET_ROWS, POST, POST_ROWS } from '../openapi/operations.js';
import { Responder, type Route } from './responder.js';

const RESPONDER = Symbol.for('nestjs-complex-filter:responder');
const SETUP = Symbol.for('nestjs-complex-filter:setup');

const OPERATIONS = { aggregation: { GET, POST }, rows: { GET: GET_ROWS, POST: POST_ROWS } };

interface Injected {
  [RESPONDER]: Responder;
  [SETUP]: Setup;
}

export interface AddedRoute extends Route {
  readonly path: string;
  readonly decorators: readonly MethodDecorator[];
  findSource(setup: Setup, controller: object, request: unknown): Awaitable<RootSource>;
}

/**
 * Lets a controller class take routes from `addRoute`. Nest must see this before it makes the
 * controller.
 */
export function acceptRoutes(prototype: object): void {
  Inject(Responder)(prototype, RESPONDER);
  Inject(Setup)(prototype, SETUP);
}

/** Gives a controller class a handler, as if it had been written there with these decorators. */
export function addRoute(prototype: object, route: AddedRoute): void {
  const { kind, method, path } = route;
  // OpenAPI's operation ids are made from this name.
  const name = `${method.toLowerCase()}_${path.replace(/[^\p{L}\d_-]/gu, '_')}`;
  function handler(this: Injected, request: unknown, response: unknown) {
    const findSource = (): Awaitable<RootSource> => route.findSource(this[SETUP], this, request);
    return this[RESPONDER].respond(route, [request, response], findSource);
  }
  const descriptor = {
    value: Object.defineProperty(handler, 'name', { value: name }),
    configurable: true,
  };
  Object.defineProperty(prototype, name, { ...descriptor, writable: true });
  Req()(prototype, name, 0);
  Res({ passthrough: true })(prototype, name, 1);
  for (const decorate of [
    (method === 'GET' ? Get : Post)(path),
    HttpCode(200),
    Documented(kind === ROW ? GET_ROW : OPERATIONS[kind.name][method]),
    ...route.decorators,
  ])
    decorate(prototype, name, descriptor);
}
