import { Controller, Get } from '@nestjs/common';
import {
  AggregationService,
  defineResource,
  Filter,
  Filterable,
  FilterService,
  type FilterTree,
  type RequestFilter,
} from 'nestjs-complex-filter';
import {
  Column,
  DeleteDateColumn,
  Entity,
  type EntityManager,
  In,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
  type SelectQueryBuilder,
} from 'typeorm';
import { startApp, type TestApp } from '../support/index.js';
import { COUNT, either, where } from '../schemas/queries.js';

class Totals {
  @Column({ default: 0 }) amount!: number;
  @Column({ default: 0 }) lines!: number;
}

@Entity('invoice', { orderBy: { id: 'DESC' } })
class Invoice {
  @PrimaryColumn() id!: number;
  @Column() tenant!: number;
  @Column({ default: 'new' }) state!: string;
  @Column({ default: 0, update: false }) serial!: number;
  @Column(() => Totals) totals!: Totals;
  @DeleteDateColumn() deletedAt!: Date;
  @ManyToOne(() => Invoice, { createForeignKeyConstraints: false }) replaces!: Relation<Invoice>;
  @OneToMany(() => Line, (line) => line.invoice) lines!: Line[];
}

@Entity('line')
class Line {
  @PrimaryColumn() id!: number;
  @Column() amount!: number;
  @ManyToOne(() => Invoice, (invoice) => invoice.lines, { onDelete: 'CASCADE' })
  invoice!: Relation<Invoice>;
}

let captured: RequestFilter<any>;

@Controller('capture')
class CaptureController {
  @Get('invoice')
  @Filterable(Invoice)
  invoices(@Filter() filter: RequestFilter) {
    captured = filter;
  }

  @Get('line')
  @Filterable(Line)
  lines(@Filter() filter: RequestFilter) {
    captured = filter;
  }
}

let app: TestApp;
let manager: EntityManager;
let filters: FilterService;
let aggregations: AggregationService;

beforeAll(async () => {
  const resources = [Line, defineResource(Invoice, { scope: () => where('tenant', '=', 1) })];
  app = await startApp({
    entities: [Invoice, Line],
    controllers: [CaptureController],
    options: { resources },
  });
  ({ manager } = app.dataSource);
  [filters, aggregations] = [app.app.get(FilterService), app.app.get(AggregationService)];
});
afterAll(() => app.close());

// Invoice 4 is another tenant's.
beforeEach(async () => {
  await manager.createQueryBuilder().delete().from(Invoice).execute();
  await manager.insert(Invoice, [
    { id: 1, tenant: 1 },
    { id: 2, tenant: 1, replaces: { id: 1 } },
    { id: 3, tenant: 1, replaces: { id: 2 } },
    { id: 4, tenant: 2, replaces: { id: 1 } },
  ]);
  await manager.insert(Line, [
    { id: 1, amount: 500, invoice: { id: 2 } },
    { id: 2, amount: 7, invoice: { id: 2 } },
    { id: 3, amount: 30, invoice: { id: 1 } },
    { id: 4, amount: 900, invoice: { id: 4 } },
  ]);
});

const LARGE = where('lines.amount', '>', 100);
const invoices = () => manager.createQueryBuilder(Invoice, 'invoice');
const idsOf = async (conditions = {}) =>
  (await manager.find(Invoice, { where: conditions, order: { id: 'ASC' } })).map(({ id }) => id);

async function requestFilter(resource: string, tree: FilterTree) {
  await app.get(`/capture/${resource}`, { filters: tree });
  return captured;
}

describe.each<[string, FilterTree | undefined, number[]]>([
  ['no filter', undefined, [1, 2, 3]],
  ['a filter on children', LARGE, [2]],
  ['a filter on the same table', where('replaces.replaces.state', '=', 'new'), [3]],
  ['a filter that leads back to the table', where('lines.invoice.replaces', '=', 1), [2]],
])('with a scope and %s', (_, tree, chosen) => {
  const others = [1, 2, 3, 4].filter((id) => !chosen.includes(id));
  const context = tree ? {} : { required: false };

  it('an update changes only the chosen rows', async () => {
    await (
      await filters.apply(invoices().update().set({ state: 'seen' }), tree, context)
    ).execute();
    expect(await idsOf({ state: 'seen' })).toEqual(chosen);
  });

  it('a delete removes only them', async () => {
    await (await filters.apply(invoices().delete(), tree, context)).execute();
    expect(await idsOf()).toEqual(others);
  });

  it('a soft delete hides only them', async () => {
    await (await filters.apply(invoices().softDelete(), tree, context)).execute();
    expect(await idsOf()).toEqual(others);
    expect(await invoices().withDeleted().getCount()).toBe(4);
  });
});

it("keeps a delete's own alternatives inside the filter", async () => {
  const builder = await filters.apply(
    invoices().delete().where({ id: 1 }),
    either(LARGE, where('id', '=', 3)),
  );
  await builder.orWhere({ id: In([2, 4]) }).execute();
  expect(await idsOf()).toEqual([1, 3, 4]);
});

describe('find options', () => {
  it('choose the rows of update and delete', async () => {
    const filter = await requestFilter('invoice', where('lines.amount', '>', 0));
    await manager.update(Invoice, filter.where, { state: 'seen' });
    expect(await idsOf({ state: 'seen' })).toEqual([1, 2]);
    await manager.delete(Invoice, filter.and({ id: In([2, 3, 4]) }));
    expect(await idsOf()).toEqual([1, 3, 4]);
  });

  it('keep the filter when the caller has a condition on every column', async () => {
    const filter = await requestFilter('line', where('invoice', '=', 2));
    await manager.delete(
      Line,
      filter.and([
        { id: 1, amount: 500 },
        { id: In([2, 3]), amount: 30 },
      ]),
    );
    expect((await manager.find(Line, { order: { id: 'ASC' } })).map(({ id }) => id)).toEqual([
      2, 3, 4,
    ]);
  });
});

describe('setting a column from an expression', () => {
  it("adds up children, beside the builder's own values", async () => {
    const update = invoices()
      .update()
      .set({ state: 'seen', totals: { lines: 9 } });
    await filters.set(update, {
      'totals.amount': { from: 'lines', aggregate: 'sum', field: 'amount' },
    });
    await (await filters.apply(update, where('lines__count', '>', 0))).execute();
    const rows = await manager.find(Invoice, { order: { id: 'ASC' } });
    expect(rows.map(({ state, totals }) => [state, totals.amount, totals.lines])).toEqual([
      ['seen', 30, 9],
      ['seen', 507, 9],
      ['new', 0, 0],
      ['new', 0, 0],
    ]);
  });

  it("outlasts a later set of the builder's", async () => {
    const update = await filters.set(invoices().update(), { 'totals.amount': { field: 'id' } });
    await update.set({ state: 'seen' }).where({ id: 2 }).execute();
    expect(await idsOf({ state: 'seen', totals: { amount: 2 } })).toEqual([2]);
  });

  it.each([
    ['lines', 'it is not a stored column'],
    ['serial', 'the entity forbids updating it'],
  ])('refuses %s', async (property, reason) => {
    await expect(filters.set(invoices().update(), { [property]: 1 })).rejects.toThrow(reason);
  });
});

describe("an aggregation of a caller's builder", () => {
  const TOTAL = {
    aggregations: { n: { type: 'count' }, total: { type: 'sum', field: 'lines.amount' } },
  } as const;

  it('takes its roots once each, whatever it joins, selects and sorts', async () => {
    const builder = invoices()
      .innerJoinAndSelect('invoice.lines', 'line')
      .where('line.amount IN (:...amounts)', { amounts: [500, 7, 900] })
      .orderBy('line.amount');
    const before = builder.getQueryAndParameters();
    app.clearStatements();
    expect(await aggregations.aggregate(builder, TOTAL)).toEqual({ n: 1, total: 507 });
    expect(app.statements).toHaveLength(1);
    expect(builder.getQueryAndParameters()).toEqual(before);
  });

  it('keeps a filter that was applied to it', async () => {
    const builder = await filters.apply(invoices(), where('id', '<', 2), { ordering: 'state' });
    expect(await aggregations.aggregate(builder, TOTAL)).toEqual({ n: 1, total: 30 });
  });

  it('counts soft-deleted roots only if it asks for them', async () => {
    await manager.softDelete(Invoice, 1);
    expect(await aggregations.aggregate(invoices(), COUNT)).toEqual({ n: 2 });
    expect(await aggregations.aggregate(invoices().withDeleted(), COUNT)).toEqual({ n: 3 });
    expect(
      await aggregations.aggregate(invoices().withDeleted().where('invoice.id < 3'), COUNT),
    ).toEqual({ n: 2 });
  });

  it.each(['skip', 'take', 'limit', 'offset'] as const)('refuses one with %s', async (bound) => {
    const builder: SelectQueryBuilder<Invoice> = invoices()[bound](1);
    await expect(aggregations.aggregate(builder, COUNT)).rejects.toThrow('cannot be aggregated');
  });
});

describe("an aggregation in the caller's transaction", () => {
  it('sees its uncommitted rows through a repository, a builder or the manager', async () => {
    const counts = await manager.transaction(async (transaction) => {
      await transaction.insert(Invoice, { id: 5, tenant: 1 });
      return Promise.all([
        aggregations.aggregate(transaction.getRepository(Invoice), COUNT),
        aggregations.aggregate(transaction.createQueryBuilder(Invoice, 'invoice'), COUNT),
        aggregations.aggregate(Invoice, COUNT, { manager: transaction }),
      ]);
    });
    expect(counts).toEqual([{ n: 4 }, { n: 4 }, { n: 4 }]);
  });

  it('fails on the data without ending the transaction', async () => {
    const request = {
      annotations: { number: { call: 'cast', args: [{ field: 'state' }, 'integer'] } },
      aggregations: { total: { type: 'sum', field: 'number' } },
    } as const;
    await manager.transaction(async (transaction) => {
      await transaction.insert(Invoice, { id: 5, tenant: 1 });
      const error = await aggregations
        .aggregate(Invoice, request, { manager: transaction })
        .catch((error) => error);
      expect(error.code).toBe('invalid_value');
      expect(JSON.stringify(error.getResponse())).not.toMatch(/select|state|invoice|new/i);
      await transaction.insert(Invoice, { id: 6, tenant: 1 });
    });
    expect(await idsOf()).toEqual([1, 2, 3, 4, 5, 6]);
  });
});
