import { type Comparison, sql } from 'nestjs-complex-filter';
import { databaseKind } from '../../support/index.js';
import type { Data, Question } from './evaluator/index.js';
import { condition, filter, not } from './generators/filters.js';
import { harmless, NUMERIC_TEXT, poisoned } from './generators/hidden.js';
import type { Paths } from './generators/paths.js';
import { anyPaths, question } from './generators/questions.js';
import { type Product, startProduct } from './product.js';
import { assertSame, forAll, TIMEOUT } from './property.js';

/** The application's own SQL, which fails on the text of a poisoned row. */
const risky: Comparison = {
  name: 'risky',
  compare({ field }) {
    if (databaseKind === 'postgres') return sql`CAST(${field} AS INTEGER) > 2`;
    if (databaseKind === 'sqlite') return sql`JSON(${field}) + 0 > 2`;
    return sql`EXP(CASE WHEN ${field} = 'poison' THEN 1000 ELSE ${field} + 0 END / 1.001) > 8`;
  },
};

let product: Product;
beforeAll(async () => {
  product = await startProduct({ options: { comparisons: [risky] } });
});
afterAll(() => product?.close());

function riskyFilter(paths: Paths): Question {
  const { dice } = paths;
  const { relations, table } = dice.pick(paths.routes.filter((route) => route.table !== 'team'));
  const test = condition([...relations, NUMERIC_TEXT[table]].join('.'), 'risky');
  const group = { type: dice.pick(['and', 'or']), data: [test, filter(paths, 1)] };
  return question(paths, { filters: dice.pick([test, not(test), group]) });
}

async function repliesOn(data: Data, asked: Question) {
  await product.load(data);
  const { filters } = asked.request;
  const aggregations = { n: { type: 'count' } };
  return [
    await product.ids(asked),
    await product.aggregate({ ...asked, request: { filters, aggregations } }),
    await product.aggregate({
      ...asked,
      request: { aggregations: { n: { type: 'count', filter: filters } } },
    }),
  ];
}

it(
  "the application's SQL never meets a row that the user may not see",
  () =>
    forAll(
      20,
      (dice, world) => riskyFilter(anyPaths(dice, world)),
      async (asked, data) =>
        assertSame(
          await repliesOn(harmless(data, asked.user), asked),
          await repliesOn(poisoned(data, asked.user), asked),
        ),
    ),
  TIMEOUT,
);
