// Pins the plans, and this database's SQL. With UPDATE_GOLDEN=1 it writes the files anew.
import { REWRITE_NAMES } from '@lib/sql';
import {
  AggregationService,
  defineResource,
  type Explanation,
  FilterService,
  type ResourceOptions,
  RollupService,
  RowService,
} from 'nestjs-complex-filter';
import { entities, Ticket } from '../../../sample/entities.js';
import { databaseKind, startHelpdesk, type TestApp } from '../../support/index.js';
import { expectFile, listSql, type Titled } from './file.js';
import { layOut, wrap } from './layout.js';
import { OF_LISTS, OF_MONEY, OF_ROWS, ON_A_ROLLUP, ON_SHARDS, REQUESTS } from './requests.js';

const explained: Titled<Explanation> = [];
const onRollup: Titled<Explanation> = [];
const lists: Titled<string> = [];

async function withTickets(ticket: ResourceOptions | undefined, use: (app: TestApp) => unknown) {
  const others = entities.filter((entity) => entity !== Ticket);
  const options = ticket && { resources: [defineResource(Ticket, ticket), ...others] };
  const helpdesk = await startHelpdesk({ data: {}, options, staysLocal: true });
  try {
    await use(helpdesk);
  } finally {
    await helpdesk.close();
  }
}

async function explain(
  service: AggregationService | RowService,
  requests: object,
  into = explained,
) {
  for (const [title, request] of Object.entries(requests)) {
    into.push([title, await service.explain(Ticket, request)]);
  }
}

beforeAll(async () => {
  await withTickets(undefined, async ({ app, dataSource }) => {
    await explain(app.get(AggregationService), REQUESTS);
    await explain(app.get(RowService), OF_ROWS);
    for (const [title, list] of Object.entries(OF_LISTS)) {
      lists.push([title, await listSql(app.get(FilterService), dataSource, Ticket, list)]);
    }
  });
  await withTickets({ shardKey: 'service' }, ({ app }) =>
    explain(app.get(AggregationService), ON_SHARDS),
  );
  await withTickets({ money: { cost: { currency: 'state' } } }, ({ app }) =>
    explain(app.get(AggregationService), OF_MONEY),
  );
  if (databaseKind !== 'postgres') return;
  const rollups = { daily: { time: 'created_at', keys: ['state'], values: ['cost'] } };
  await withTickets({ rollups }, async ({ app }) => {
    await app.get(RollupService).install();
    await explain(app.get(AggregationService), ON_A_ROLLUP, onRollup);
  });
});

const planOf = ({ rewrites, logicalPlan }: Explanation) =>
  `-- Rewrites: ${rewrites.join(', ') || 'none'}\n${wrap(logicalPlan)}`;

it('the plans are the pinned ones', () => {
  expectFile(
    'plans.txt',
    explained.map(([title, each]) => [title, planOf(each)]),
  );
});

it('the statements are the pinned ones', () => {
  const statements = explained.map(([title, { sql }]): [string, string] => [title, sql]);
  expectFile(
    `${databaseKind}.sql`,
    [...statements, ...lists].map(([title, sql]) => [title, `${layOut(sql)};`]),
  );
});

if (databaseKind === 'postgres')
  it('so are those that read a rollup', () => {
    expectFile(
      'rollup.txt',
      onRollup.map(([title, each]) => [title, `${planOf(each)}\n\n${layOut(each.sql)};`]),
    );
  });

it('each pass is in one of them', () => {
  const used = [...explained, ...onRollup].flatMap(([, { rewrites }]) => rewrites);
  // The column store is named among the rewrites, and is no pass.
  const absent = ['column-store', ...(databaseKind === 'postgres' ? [] : ['rollup'])];
  const expected = REWRITE_NAMES.filter((name) => !absent.includes(name));
  expect(new Set(used)).toEqual(new Set(expected));
});
