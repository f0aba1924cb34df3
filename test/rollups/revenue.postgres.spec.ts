// Computed keys and values, sums of several values, and what `explain` says to change.
import { AggregationService, defineResource, RollupService, sql } from 'nestjs-complex-filter';
import {
  Column,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { where } from '../schemas/queries.js';
import { startApp, type TestApp } from '../support/index.js';

@Entity('channel')
class Channel {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
}

@Entity('line')
class Line {
  @PrimaryGeneratedColumn() id!: number;
  @Column('timestamptz') at!: Date;
  @Column('int') quantity!: number;
  @Column('numeric', { precision: 10, scale: 2 }) price!: string;
  @Column('numeric', { precision: 10, scale: 2 }) tax!: string;
  @Column('int') shipping!: number;
  @Column('numeric', { precision: 10, scale: 2, nullable: true }) discount!: string | null;
  @Column('enum', { enum: ['open', 'paid', 'void'] }) state!: string;
  @Column('real', { nullable: true }) weight!: number | null;
  @Column('text') code!: string;
  @ManyToOne(() => Channel) origin!: Channel;
  @ManyToMany(() => Channel) @JoinTable() channels!: Channel[];
  @OneToMany(() => Refund, (refund) => refund.line) refunds!: Refund[];
}

@Entity('refund')
class Refund {
  @PrimaryGeneratedColumn() id!: number;
  @ManyToOne(() => Line) line!: Relation<Line>;
}

const field = (name: string) => ({ field: name });
const call = (name: string, ...args: unknown[]): any => ({ call: name, args });
const [quantity, price, tax, shipping, discount] = [
  ...['quantity', 'price', 'tax', 'shipping', 'discount'].map(field),
];

/** Whatever could end a function's body, or be taken for one of its blanks. */
const AWKWARD = `it's $function$ $sql$ @schema@ \\ "\n  large`;

const COMPUTED = {
  revenue: call('multiply', quantity, price),
  gross: call('multiply', price, 1.19),
  booked: call('if', where('state', 'in', ['open', 'paid']), field('revenue'), 0),
  size: call('if', where('quantity', '>=', 5), AWKWARD, 'small'),
  band: call('round', call('coalesce', discount, 0), 2),
  mass: call('cast', field('weight'), 'decimal'),
  number: call('cast', field('code'), 'integer'),
};
const SALES = {
  time: 'at',
  keys: ['state', 'size', 'band'],
  values: ['revenue', 'gross', 'booked', 'mass', 'number', 'tax', 'shipping', 'discount'],
};

const lines = (count: number) => `
  INSERT INTO line (at, quantity, price, tax, shipping, discount, state, code)
  SELECT timestamptz '2024-01-01Z' + n * interval '17 hours', n % 9, n % 31 + 0.99, n % 7 * 0.19,
    n % 4 * 495, NULLIF(n % 3, 0) * 1.25, (enum_range(NULL::line_state_enum))[1 + n % 3], n
  FROM generate_series(1, ${count}) n`;

function start(resource: object = {}): Promise<TestApp> {
  const line = defineResource(Line, {
    computed: COMPUTED,
    storedAs: { shipping: { decimals: 2 } },
    rollups: { sales: SALES },
    ...resource,
  });
  return startApp({
    entities: [Channel, Line, Refund],
    options: { resources: [Channel, Refund, line], foldInterval: false },
    seed: (dataSource) => dataSource.query(lines(400)),
  });
}

describe('a rollup with computed fields', () => {
  let app: TestApp;
  let service: AggregationService;
  let rollups: RollupService;

  beforeAll(async () => {
    const scope = ({ userId }: any) => (userId ? where(userId, '=', 1) : true);
    app = await start({ scope });
    [service, rollups] = [app.app.get(AggregationService), app.app.get(RollupService)];
    expect(await rollups.install()).toMatchObject([{ ok: true }]);
    await app.dataSource.query(`${lines(50)}; UPDATE line SET quantity = 8 WHERE id % 7 = 0;
      UPDATE line SET price = 3.33 WHERE id = 5; DELETE FROM line WHERE id % 10 = 0`);
  });
  afterAll(() => app.close());

  const measuring = (value: unknown, type = 'sum', more = {}): any => ({
    annotations: { value },
    aggregations: { result: { type, field: 'value' } },
    timezone: 'Europe/Berlin',
    ...more,
  });

  /** The answer must be that of this SQL, and come from the rollup in one statement. */
  async function expectServed(request: any, byHand: string) {
    const expected = await app.dataSource.query(byHand);
    app.clearStatements();
    const answer = [await service.aggregate(Line, request)].flat() as any[];
    expect(app.statements.filter((text) => text.includes('"line"')).length).toBe(1);
    expect(app.statements.at(-1)).toContain('rollup_line_sales_cells');
    expect(answer.map(({ result }) => result)).toEqual(
      expected.map(({ result }: any) => (result === null ? null : expect.closeTo(+result, 9))),
    );
  }

  const MONTHS = `FROM line GROUP BY date_trunc('month', at, 'Europe/Berlin')
    ORDER BY date_trunc('month', at, 'Europe/Berlin')`;

  it.each<[string, string, unknown]>([
    ['sum', 'quantity * price', field('revenue')],
    ['avg', 'quantity * price', field('revenue')],
    ['max', 'quantity * price', field('revenue')],
    ['sum', 'price * quantity', call('multiply', price, quantity)],
    ['sum', `CASE WHEN state <> 'void' THEN quantity * price ELSE 0 END`, field('booked')],
    ['sum', 'price * 1.19', call('multiply', price, 1.19)],
    ['min', 'shipping / 100.0', shipping],
    ['sum', 'tax + shipping / 100.0', call('add', tax, shipping)],
    ['avg', 'quantity * price - tax', call('subtract', field('revenue'), tax)],
    ['count', 'tax + 1', call('add', tax, 1)],
    ['avg', '2.5 * discount + 1', call('add', call('multiply', 2.5, discount), 1)],
    ['avg', 'tax - COALESCE(discount, 3)', call('subtract', tax, call('coalesce', discount, 3))],
  ])('gives %s(%s)', async (type, byHand, value) => {
    const request = measuring(value, type, { group_by: 'at__trunc__month' });
    await expectServed(request, `SELECT ${type}(${byHand}) AS result ${MONTHS}`);
  });

  it('gives null for the sum of no rows', async () => {
    const filters = where('at', '<', '2020-01-01');
    await expectServed(measuring(call('add', tax, 1), 'sum', { filters }), 'SELECT NULL AS result');
  });

  it('groups, filters and takes the top by a computed key', async () => {
    const total = 'SELECT sum(quantity * price) AS result FROM line';
    const revenue = (more: object) => measuring(field('revenue'), 'sum', more);
    await expectServed(
      revenue({ group_by: 'size' }),
      `${total} GROUP BY quantity < 5 ORDER BY quantity < 5`,
    );
    await expectServed(
      revenue({ filters: where('size', '=', AWKWARD) }),
      `${total} WHERE quantity > 4`,
    );
    await expectServed(
      revenue({ group_by: 'size', limit: { by_group: 'size', limit: 1, show_other: true } }),
      `${total} GROUP BY quantity < 5 ORDER BY quantity < 5`,
    );
  });

  it('groups by a rounded decimal', async () => {
    await expectServed(
      measuring(tax, 'sum', { group_by: 'band' }),
      'SELECT sum(tax) AS result FROM line GROUP BY discount ORDER BY discount NULLS FIRST',
    );
  });

  it("logs a float's digits however the writer's session prints them", async () => {
    await app.dataSource.transaction(async (manager) => {
      await manager.query('UPDATE line SET weight = 1 WHERE id = 1');
      await manager.query('SET LOCAL extra_float_digits = 0');
      await manager.query('UPDATE line SET weight = 1234567.9 WHERE id = 2');
    });
    await expectServed(measuring(field('mass')), 'SELECT 1234568.9 AS result');
  });

  it('is the same as the table, also after a fold', async () => {
    expect(await rollups.verify()).toMatchObject([{ ok: true }]);
    await rollups.fold();
    expect(await rollups.verify()).toMatchObject([{ ok: true }]);
  });

  it.each<[RegExp, object, string?]>([
    [/computed or related value.*Make it a computed field/, measuring(call('add', tax, discount))],
    [/computed or related value/, measuring(call('multiply', tax, tax))],
    [/computed or related value/, measuring(call('multiply', price, 1.07))],
    [/computed or related value/, measuring(call('add', tax, shipping), 'max')],
    [/'price', which is not one of the rollup's values. Add it/, measuring(price)],
    [/the scope goes through a to-many relation, by 'channels'.*Keep/, measuring(tax), 'channels'],
    [/'origin' is not one of the rollup's keys, and the scope needs it/, measuring(tax), 'origin'],
    [/a group goes through.*'refunds'/, measuring(tax, 'sum', { group_by: 'refunds' })],
    [/'id' is not.*as large as the table/, measuring(tax, 'sum', { group_by: 'id' })],
  ])('says %s', async (reason, request: any, ...[userId]) => {
    const context = userId ? { user: { id: userId } } : undefined;
    expect((await service.explain(Line, request, context)).rollups).toEqual([
      { name: 'sales', used: false, reason: expect.stringMatching(reason) },
    ]);
  });

  it('adds no sums once a migration has allowed a null in one of them', async () => {
    await app.dataSource.query(`ALTER TABLE line ALTER tax DROP NOT NULL;
      UPDATE line SET tax = NULL WHERE id % 2 = 1`);
    const [{ total }] = await app.dataSource.query(
      'SELECT sum(tax + shipping / 100.0) AS total FROM line',
    );
    const answer = await service.aggregate(Line, measuring(call('add', tax, shipping)));
    expect(answer).toEqual({ result: Number(total) });
  });

  it.each([0, 30])('lets a write through that it cannot compute, after %i others', async (many) => {
    await app.dataSource.query(`DELETE FROM line WHERE code = 'x'`);
    await rollups.install();
    const others = Array(many)
      .fill(`${lines(1)};`)
      .join('');
    await app.dataSource.query(`${others} UPDATE line SET code = 'x' WHERE id = ${many + 1}`);
    const explained = await service.explain(Line, measuring(tax));
    expect(explained.rollups).toMatchObject([{ reason: expect.stringMatching(/not be logged/) }]);
    const problem = expect.stringMatching(/invalid input syntax/);
    expect(await rollups.install()).toMatchObject([{ ok: false, problem }]);
  });
});

it.each<[RegExp, unknown]>([
  [/depends on the user or on the time/, call('subtract', call('now'), field('at'))],
  [/depends on the user/, call('if', where('quantity', 'me'), 1, 0)],
  [/reads other rows/, call('length', field('origin.name'))],
  [/reads other rows/, field('refunds.count')],
  [/own SQL.*Write an expression/, sql`${sql.field('tax')} * 2`.as('decimal')],
  [/That takes numbers/, field('code')],
])('a computed value is refused at start: %s', async (message, value) => {
  const resource = { computed: { value }, rollups: { sales: { values: ['value'] } } };
  await expect(start(resource)).rejects.toThrow(message);
});

it('a computed decimal key needs a scale, and the message says how to get one', async () => {
  const computed = { key: call('coalesce', discount, 0) };
  await expect(start({ computed, rollups: { sales: { keys: ['key'] } } })).rejects.toThrow(/round/);
});
