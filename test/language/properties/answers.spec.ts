import { REWRITE_NAMES } from '@lib/sql';
import { AggregationService } from 'nestjs-complex-filter';
import Big from 'big.js';
import { withDoublesOf } from '../conformance/tolerance.js';
import {
  aggregate,
  link,
  measuredIds,
  selectedIds,
  type Data,
  type Question,
} from './evaluator/index.js';
import { DERIVED } from './evaluator/grouping.js';
import { NAMED_MEASURES } from './evaluator/tables.js';
import { FINDINGS, FINDINGS_DATA } from './findings.js';
import type { World } from './generators/data.js';
import type { Dice } from './generators/dice.js';
import { harmless, poisoned, riskyQuestion } from './generators/hidden.js';
import { not } from './generators/filters.js';
import { measure } from './generators/measures.js';
import {
  aggregationQuestion,
  anyPaths,
  basics,
  keysAndItemsQuestion,
  listQuestion,
  plainQuestion,
  question,
  specsOf,
} from './generators/questions.js';
import { anyQuestion } from './generators/stages.js';
import { timelineQuestion } from './generators/timelines.js';
import { startProduct, type Product } from './product.js';
import { assertSame, Failure, forAll, TIMEOUT } from './property.js';
import { inScope } from './visibility.js';

let product: Product;
beforeAll(async () => {
  product = await startProduct();
});
afterAll(() => product?.close());

const seenBy = ({ user }: Question, data: Data) => link(data, inScope(data, user));
const evaluated = (asked: Question, data: Data) => aggregate(seenBy(asked, data), asked);
async function answersAsEvaluated(asked: Question, data: Data) {
  const answer = await product.aggregate(asked);
  assertSame(evaluated(asked, data), answer);
}
const changed = (asked: Question, changes: object) => ({
  ...asked,
  request: { ...asked.request, ...changes },
});

function property(
  name: string,
  runs: number,
  generate: (paths: any) => Question,
  verify: (asked: Question, data: Data) => Promise<void>,
) {
  const onData = (asked: Question, data: Data) =>
    product.load(data).then(() => verify(asked, data));
  it(name, () => forAll(runs, (dice, world) => generate(anyPaths(dice, world)), onData), TIMEOUT);
}

property(
  'a list route selects the rows that the evaluator does',
  60,
  listQuestion,
  async (asked, data) => {
    assertSame(selectedIds(seenBy(asked, data), asked), await product.ids(asked));
  },
);

property(
  'an aggregation gives the answer that the evaluator does',
  120,
  aggregationQuestion,
  answersAsEvaluated,
);

property('so does one in stages, in pages or on a timeline', 100, anyQuestion, answersAsEvaluated);

property('so does a timeline', 80, timelineQuestion, answersAsEvaluated);

property(
  'so does an aggregation of the plain kind that gets rewritten',
  60,
  plainQuestion,
  answersAsEvaluated,
);

property(
  "so does one that has foreign keys beside lists' items",
  60,
  keysAndItemsQuestion,
  answersAsEvaluated,
);

property('a filter and its `not` split the rows', 20, listQuestion, async (asked) => {
  const inside = await product.ids(asked);
  const outside = await product.ids(changed(asked, { filters: not(asked.request.filters) }));
  assertSame(
    await product.ids(changed(asked, { filters: undefined })),
    [...inside, ...outside].sort((a, b) => a - b),
  );
});

property(
  'the top N and Other add up to the total',
  20,
  (paths) => {
    const { request } = basics(paths);
    // A root is in one group only if the key crosses no to-many relation.
    const key = paths.of(
      ['text', 'integer', 'relation', 'date', 'boolean'],
      ({ many }) => !many,
    ).path;
    // Amounts in several currencies have no total.
    const isPlain = ({ isMoney }) => !isMoney;
    const aggregations = {
      n: { type: 'count' },
      sum: { type: 'sum', field: paths.of(['integer', 'decimal'], isPlain).path },
    };
    return question(paths, {
      ...request,
      aggregations,
      group_by: [key],
      limit: { limit: paths.dice.int(1, 3), show_other: true },
    });
  },
  async (asked) => {
    const rows = await product.aggregate(
      changed(asked, { limit: { ...asked.request.limit, show_other: true } }),
    );
    const total = await product.aggregate(
      changed(asked, { group_by: undefined, limit: undefined }),
    );
    for (const name in total) {
      const sum = rows.reduce((soFar, row) => soFar.plus(row[name] ?? 0), Big(0));
      assertSame(Big(total[name] ?? 0), sum.plus(0));
    }
  },
);

property(
  'a measure on a to-many path changes no other measure',
  20,
  (paths) => {
    const { request, results } = basics(paths);
    const added = {
      type: paths.dice.pick(['count', 'maximum', 'median']),
      field: paths.of(['integer'], ({ many }) => many).path,
    };
    return question(paths, {
      ...request,
      aggregations: { ...specsOf([...results, ['more', measure(paths)]]), added },
    });
  },
  async (asked, data) => {
    const { added, ...others } = asked.request.aggregations;
    const before = [await product.aggregate(changed(asked, { aggregations: others }))].flat();
    const after = [await product.aggregate(asked)].flat();
    assertSame(
      withDoublesOf([evaluated(asked, data)].flat(), before),
      after.map(({ added, ...row }) => row),
    );
  },
);

/** A few items from all over the list. */
const spread = <T>(items: T[], most: number) =>
  items.filter((_, index) => index % Math.ceil(items.length / most) === 0);

/** Sends the trees of `_filter` and `_filters`, each to the resource of its measure. */
async function drillsDown(question: Question, data: Data) {
  const aggregations = { ...question.request.aggregations };
  if (!question.request.timeline) aggregations.n = { type: 'count' };
  const asked = changed(question, { drill_down: true, aggregations });
  const rows = [await product.aggregate(asked)].flat();
  const answer = rows.map(({ _filter, _filters, _other, ...row }) => row);
  assertSame([evaluated(asked, data)].flat(), answer);

  const hasTree = ({ type, filter, resource }: any) =>
    !DERIVED.includes(type) &&
    (asked.request.timeline || filter || resource || type in NAMED_MEASURES.ticket);
  const names = Object.keys(aggregations).filter(
    (name) => name === 'n' || hasTree(aggregations[name]),
  );
  const cells = measuredIds(seenBy(asked, data), asked).flatMap((idsOf, index) =>
    names.map((name) => ({ name, index, ids: idsOf(name) })),
  );
  // A fill can add hundreds of empty rows, which are all alike.
  const full = cells.filter(({ ids }) => ids.length > 0);
  const empty = cells.filter(({ ids }) => ids.length === 0);
  for (const { name, index, ids } of [...spread(full, 6), ...spread(empty, 2)]) {
    const { resource = asked.resource } = aggregations[name];
    const { _filter, _filters } = rows[index];
    const isOwn = hasTree(aggregations[name]);
    const filters = isOwn ? _filters?.[name] : _filter;
    if (!filters) throw new Failure('A tree is missing.', `${name} in row ${index}`);
    const select = isOwn ? product.rowIds : product.ids;
    const selected = await select({ resource, user: asked.user, request: { filters } });
    assertSame({ name, row: answer[index], ids }, { name, row: answer[index], ids: selected });
  }
}

property(
  "each of a row's drill-down trees selects exactly the root rows measured",
  40,
  (paths) => aggregationQuestion(paths, Number(paths.dice.chance(90))),
  drillsDown,
);

property('so does each on a timeline', 20, timelineQuestion, drillsDown);

it(
  'each rewrite leaves the answer as it is',
  async () => {
    // The first two have to be installed, and have folders of their own. rows.spec.ts has the rest.
    const elsewhere = ['rollup', 'column-store', 'shared-facets', 'split-at-nulls'];
    const untried = new Set(REWRITE_NAMES.filter((name) => !elsewhere.includes(name)));
    const kinds = [anyQuestion, timelineQuestion, plainQuestion, plainQuestion];
    const ask = (dice: Dice, world: World) => dice.pick(kinds)(anyPaths(dice, world));

    const verify = (isWanted: (name: string) => boolean) => async (asked: Question, data: Data) => {
      await product.load(data);
      const service = product.app.get(AggregationService);
      const { resource, user: userId, request } = asked;
      const entity = product.dataSource.getMetadata(resource).target as any;
      const answer = (skipRewrites: readonly string[]) =>
        service.aggregate(entity, request, { userId, skipRewrites });
      const { rewrites } = await service.explain(entity, request, { userId });
      if (!rewrites.some(isWanted)) return;

      const unchanged = evaluated(asked, data);
      assertSame(unchanged, await answer(REWRITE_NAMES));
      assertSame(unchanged, await answer([]));
      for (const name of rewrites) assertSame(unchanged, await answer([name]));
      for (const name of rewrites) untried.delete(name);
    };

    await forAll(
      60,
      ask,
      verify(() => true),
    );
    // Some rewrites are rare. Requests are cheap to plan, so more are drawn until each has applied.
    for (let round = 1; untried.size > 0 && round <= 20; round++) {
      await forAll(
        60,
        ask,
        verify((name) => untried.has(name)),
        `, round ${round}`,
      );
    }
    expect([...untried]).toEqual([]);
  },
  TIMEOUT,
);

it(
  'what a user may not see changes no answer and no error',
  () =>
    forAll(
      30,
      (dice, world) => riskyQuestion(anyPaths(dice, world)),
      async (asked, data) => {
        const { filters, annotations } = asked.request;
        const list = changed(
          { ...asked, request: {} },
          { filters: { type: 'with', data: { filter: filters, annotations } } },
        );
        async function repliesOn(variant: Data) {
          await product.load(variant);
          const { status, body } = await product.replyTo(asked);
          return [status, body, await product.ids(list)];
        }
        const visible = harmless(data, asked.user);
        const replies = await repliesOn(visible);
        const model = replies[0] === 200 ? [200, evaluated(asked, visible)] : [];
        assertSame(withDoublesOf(model, replies), await repliesOn(poisoned(data, asked.user)));
      },
    ),
  TIMEOUT,
);

it.each(FINDINGS)('found by another seed: %s', async (_, request) => {
  const asked = { resource: 'ticket', request };
  await product.load(FINDINGS_DATA);

  assertSame(aggregate(link(FINDINGS_DATA), asked), await product.aggregate(asked));
});
