// `nestjs-complex-filter/testing`: for unit tests of controllers that have no database.
import type { NestInterceptor } from '@nestjs/common';
import {
  type FilterableBuilder,
  FilterInterceptor,
  type RequestFilter,
} from 'nestjs-complex-filter';
import type { EntityManager, FindOptionsWhere, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { setFilterOf } from '../filter/filter-of-request.js';

/** What is used of Nest's `TestingModuleBuilder`. */
interface ModuleBuilder {
  overrideInterceptor(type: unknown): { useValue(value: unknown): unknown };
}

interface StubOptions<Row> {
  /** What `filter.where` holds, so that a test can tell that it was passed on. */
  where?: FindOptionsWhere<Row>;
  /** What `filter.run` hands to a function. */
  manager?: Partial<EntityManager>;
}

const getMany = (builder: FilterableBuilder): Promise<unknown> =>
  (builder as SelectQueryBuilder<ObjectLiteral>).getMany();

/**
 * A `RequestFilter` to call a handler with. It leaves builders as they are, so they may be mocks.
 *
 * @example
 * await controller.list(stubFilter({ where: { state: 'open' } }));
 */
export function stubFilter<Row extends ObjectLiteral = ObjectLiteral>({
  where = {},
  manager,
}: StubOptions<Row> = {}): RequestFilter<Row> {
  return {
    where: [where],
    and: <Own>(own: Own | Own[]) => ([own].flat() as Own[]).map((each) => ({ ...each, ...where })),
    applyTo: (builder) => builder,
    trim: (entities) => Promise.resolve([...entities]),
    run: (
      subject: FilterableBuilder | ((manager: EntityManager) => Promise<unknown>),
      execute = getMany,
    ) => (typeof subject === 'function' ? subject(manager as EntityManager) : execute(subject)),
  } as RequestFilter<Row>;
}

/**
 * Lets a testing module have `@Filterable` controllers without `ComplexFilterModule`. Every request
 * to them gets `filter`.
 *
 * @example
 * const module = await withStubFilter(Test.createTestingModule({ controllers })).compile();
 */
export function withStubFilter<Builder extends ModuleBuilder>(
  builder: Builder,
  filter: RequestFilter = stubFilter(),
): Builder {
  const interceptor: NestInterceptor = {
    intercept(context, next) {
      setFilterOf(context.switchToHttp().getRequest(), filter);
      return next.handle();
    },
  };
  builder.overrideInterceptor(FilterInterceptor).useValue(interceptor);
  return builder;
}
