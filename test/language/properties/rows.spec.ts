import { RowService } from 'nestjs-complex-filter';
import { aggregate, type Data, link, type Question } from './evaluator/index.js';
import { samePath } from './evaluator/paths.js';
import { RELATIONS, type Row } from './evaluator/tables.js';
import { condition } from './generators/filters.js';
import { harmless, poisoned } from './generators/hidden.js';
import { anyPaths } from './generators/questions.js';
import { plainRowsQuestion, riskyRowsQuestion, rowsQuestion } from './generators/rows.js';
import { type Product, startProduct } from './product.js';
import { assertSame, Failure, forAll, TIMEOUT } from './property.js';
import { inScope } from './visibility.js';

let product: Product;
beforeAll(async () => {
  product = await startProduct();
});
afterAll(() => product?.close());

const send = ({ resource, request, user }: Question, page = request.page) =>
  product.post(`/aggregation/${resource}/rows`, { ...request, page }, { user });

const allOf = (...trees: unknown[]) => ({ type: 'and', data: trees.filter(Boolean) });

/** The answer for all pages, put together from the evaluator's `array_agg` and `count`. */
function evaluated({ resource, request, user }: Question, data: Data) {
  const tables = link(data, inScope(data, user));
  const { timezone, annotations } = request;
  const ask = (table: string, aggregation: object) =>
    aggregate(tables, { resource: table, user, request: { timezone, ...aggregation } });

  function rowsOf(table: string, shape: any, among?: Row[]): object[] {
    const { select, order_by = [], include = {} } = shape;
    const ids =
      among &&
      condition(
        'id',
        'in',
        among.map(({ stored }) => stored.id),
      );
    const list = { type: 'array_agg', fields: ['id', ...select], ordering: [...order_by, 'id'] };
    const { tuples } = ask(table, {
      annotations: shape.annotations,
      filters: allOf(ids, shape.filters),
      aggregations: { tuples: list },
    });
    return (tuples ?? []).slice(0, shape.limit).map(([id, ...values]) => {
      const row = tables[table].find(({ stored }) => stored.id === id)!;
      const included = Object.entries(include).map(([name, inner]) => {
        const { target, many } = RELATIONS[table][name];
        const related = rowsOf(target, inner, row[name]);
        return [name, many ? related : (related[0] ?? null)];
      });
      return Object.fromEntries([...select.map((path, i) => [path, values[i]]), ...included]);
    });
  }

  const conditions = request.filters?.type === 'and' ? request.filters.data : [request.filters];
  const facets = Object.entries<any>(request.facets ?? {}).map(([path, { limit }]) => {
    const isOwn = (node) =>
      node?.type === 'operator' && samePath((node.data ?? node.operator).attribute, path);
    const groups = ask(resource, {
      annotations,
      filters: allOf(...conditions.filter((node) => !isOwn(node))),
      aggregations: { count: { type: 'count' } },
      group_by: [path],
      order_by: '-count',
    });
    return [
      path,
      groups.slice(0, limit).map((group) => ({ value: group[path], count: group.count })),
    ];
  });
  const results = rowsOf(resource, request);
  const count = request.count ? results.length : undefined;
  return { results, count, facets: request.facets && Object.fromEntries(facets) };
}

function property(name: string, runs: number, generate, verify: Parameters<typeof forAll>[2]) {
  it(name, () => forAll(runs, (dice, world) => generate(anyPaths(dice, world)), verify), TIMEOUT);
}

property(
  "rows, includes and facets are what the evaluator's array_agg and count give",
  80,
  rowsQuestion,
  async (asked, data) => {
    await product.load(data);
    const { status, body } = await send(asked);
    // Each part repeats the filter, and on MySQL nested date arithmetic in a zone is megabytes
    // long.
    if (body.message?.includes('limits.statementSize')) return;
    if (status !== 200) throw new Failure(`${status} ${body.message}`, body.path);
    const { results, count, facets } = body;
    if (body.next) {
      const rest = await send(asked, { after: body.next, size: 10_000 });
      results.push(...rest.body.results);
    }
    assertSame(evaluated(asked, data), { results, count, facets });
  },
);

it(
  'each rewrite leaves the pages and the facets as they are',
  async () => {
    const names = ['shared-facets', 'split-at-nulls'];
    const untried = new Set(names);

    /** All pages, from the first to the last and back, and the statements that gave them. */
    async function walk({ resource, request, user }: Question, skipRewrites: string[]) {
      const entity = product.dataSource.getMetadata(resource).target as any;
      const list = (page: object, rest = { facets: {}, count: false }) =>
        product.app
          .get(RowService)
          .list(entity, { ...request, ...rest, page }, { userId: user, skipRewrites });
      const { size } = request.page;
      product.clearStatements();
      const forth = [await list({ size }, request)];
      while (forth.at(-1)!.next) forth.push(await list({ size, after: forth.at(-1)!.next }));
      const back = forth.slice(-1);
      while (back[0].previous) back.unshift(await list({ size, before: back[0].previous }));
      const [{ count, facets }] = forth;
      return {
        sql: product.statements.join(),
        answers: [forth, back].map((pages) => {
          return { results: pages.flatMap(({ results }) => results), count, facets };
        }),
      };
    }

    await forAll(
      25,
      (dice, world) => plainRowsQuestion(anyPaths(dice, world)),
      async (asked, data) => {
        await product.load(data);
        const unchanged = evaluated(asked, data);
        const withAll = await walk(asked, []);
        assertSame([unchanged, unchanged], withAll.answers);
        for (const name of names) {
          const without = await walk(asked, [name]);
          assertSame([unchanged, unchanged], without.answers);
          if (without.sql !== withAll.sql) untried.delete(name);
        }
      },
    );
    expect([...untried]).toEqual([]);
  },
  TIMEOUT,
);

property(
  'hidden rows and fields change no row, include, facet, cursor or error',
  40,
  riskyRowsQuestion,
  async (question, data) => {
    const asked = { ...question, user: 2 };
    async function repliesOn(changed: Data) {
      await product.load(changed);
      const first = await send(asked);
      const second = first.body.next && (await send(asked, { after: first.body.next, size: 2 }));
      const back = second?.body?.previous && (await send(asked, { before: second.body.previous }));
      return [first, second, back].map((reply) => reply?.body ?? null);
    }
    assertSame(await repliesOn(harmless(data, 2)), await repliesOn(poisoned(data, 2)));
  },
);
