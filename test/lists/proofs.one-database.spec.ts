// Each case changes TypeORM as a later version might, and expects the application not to start.
import {
  Column,
  DeleteQueryBuilder,
  Entity,
  PrimaryColumn,
  QueryBuilder,
  SelectQueryBuilder,
} from 'typeorm';
import { createDatabase, startApp, type TestDatabase } from '../support/index.js';

@Entity()
class Item {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
}

let database: TestDatabase;
beforeAll(async () => (database = await createDatabase('sqljs::memory:')));

/** Makes a method see or leave the builder as if `member` had another name. */
const ignoring = (member: string, blank: unknown) => (original) =>
  function (this: any, ...args: unknown[]) {
    this.expressionMap[member] = blank;
    const result = original.apply(this, args);
    this.expressionMap[member] = blank;
    return result;
  };

const EXTRA = 'extraAppendedAndWhereCondition';

it.each<[string, any, string, (original: any) => unknown]>([
  [EXTRA, SelectQueryBuilder, 'getQuery', ignoring(EXTRA, '')],
  [EXTRA, DeleteQueryBuilder, 'getQuery', ignoring(EXTRA, '')],
  [EXTRA, QueryBuilder, 'clone', ignoring(EXTRA, '')],
  ['cacheId', SelectQueryBuilder, 'cache', ignoring('cacheId', undefined)],
  ['take', SelectQueryBuilder, 'take', ignoring('take', undefined)],
  ['joinAttributes', SelectQueryBuilder, 'getQuery', ignoring('joinAttributes', [])],
  ['wheres', SelectQueryBuilder, 'orWhere', () => SelectQueryBuilder.prototype.andWhere],
  [
    'queryRunner',
    QueryBuilder,
    'setQueryRunner',
    () =>
      function (this: any) {
        return this;
      },
  ],
  ['getMany', SelectQueryBuilder, 'getMany', () => async () => []],
])('%s, case %#', async (member, { prototype }, method, change) => {
  const original = prototype[method];
  try {
    const starting = startApp({
      database,
      entities: [Item],
      nest: { logger: false },
      seed: () => (prototype[method] = change(original)),
    });
    await expect(starting).rejects.toThrow(new RegExp(`version of TypeORM.*${member}`));
  } finally {
    prototype[method] = original;
  }
});
