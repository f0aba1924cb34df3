import {
  createParamDecorator,
  type ExecutionContext,
  SetMetadata,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { checkFilterable, setupError } from '../settings/check-options.js';
import type { Entity } from '../settings/define-resource.js';
import { Documented } from '../openapi/documented.js';
import { LIST_ROUTE } from '../openapi/operations.js';
import { ROOT_ENTITY } from '../access/route.guards.js';
import { FILTERABLE, FilterInterceptor } from './filter.interceptor.js';
import { filterOf } from './filter-of-request.js';
import { ListGuard } from './list.guard.js';
import type { FilterableOptions } from '../settings/filterable-options.js';

/** On a controller's method: it has a `@Filter()` parameter. */
export const TAKES_FILTER = Symbol.for('nestjs-complex-filter:takes-filter');

/**
 * Lets clients filter and order a route's rows of this entity, behind the resource's guards.
 * On a controller, it stands for one on each handler with `@Filter()` that has none.
 *
 * @example
 * \@Delete()
 * \@Filterable(Ticket)
 * remove(\@Filter() filter: RequestFilter<Ticket>) {
 *   return filter.run((manager) => manager.delete(Ticket, filter.where));
 * }
 */
export function Filterable(
  entity: Entity,
  options: FilterableOptions = {},
): MethodDecorator & ClassDecorator {
  checkFilterable(options);
  const decorators = [
    SetMetadata(FILTERABLE, options),
    SetMetadata(ROOT_ENTITY, entity),
    Documented(LIST_ROUTE),
    UseGuards(ListGuard),
    UseInterceptors(FilterInterceptor),
  ];
  const onHandler = (prototype: object, name: string | symbol, own: PropertyDescriptor): void => {
    for (const decorate of decorators) decorate(prototype, name, own);
  };
  return (target: object, name?: string | symbol, descriptor?: PropertyDescriptor): void => {
    if (name && descriptor) return onHandler(target, name, descriptor);
    const { prototype } = target as { prototype: object };
    for (const [method, own] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (!Reflect.hasMetadata(TAKES_FILTER, prototype, method)) continue;
      if (!Reflect.hasMetadata(FILTERABLE, own.value as object)) onHandler(prototype, method, own);
    }
  };
}

const filterParameter = createParamDecorator(
  (_: unknown, context: ExecutionContext) => {
    const filter = filterOf(context.switchToHttp().getRequest());
    if (!filter)
      throw setupError(`@Filter() in ${context.getClass().name} needs @Filterable(Entity).`);
    return filter;
  },
  [(prototype, name) => Reflect.defineMetadata(TAKES_FILTER, true, prototype, name as string)],
);

/**
 * Gives a handler the `RequestFilter` of its `@Filterable` route.
 *
 * @example
 * list(\@Filter() filter: RequestFilter<Ticket>) {
 *   return this.tickets.findBy(filter.where);
 * }
 */
export function Filter(): ParameterDecorator {
  return filterParameter();
}
