import { RowService } from 'nestjs-complex-filter';
import { type Data, link, listRows, oneRow, type Question } from './evaluator/index.js';
import { harmless, poisoned } from './generators/hidden.js';
import { anyPaths } from './generators/questions.js';
import {
  oneRowQuestion,
  plainRowsQuestion,
  riskyRowsQuestion,
  rowsQuestion,
} from './generators/rows.js';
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

const seenBy = ({ user }: Question, data: Data) => link(data, inScope(data, user));
const evaluated = (asked: Question, data: Data) => listRows(seenBy(asked, data), asked);

function property(name: string, runs: number, generate, verify: Parameters<typeof forAll>[2]) {
  it(name, () => forAll(runs, (dice, world) => generate(anyPaths(dice, world)), verify), TIMEOUT);
}

property(
  'rows, includes and facets are what the evaluator gives',
  60,
  rowsQuestion,
  async (asked, data) => {
    await product.load(data);
    const { status, body } = await send(asked);
    if (status !== 200) throw new Failure(`${status} ${body.message}`, body.path);
    const { results, count, facets } = body;
    if (body.next) {
      const rest = await send(asked, { after: body.next, size: 10_000 });
      results.push(...rest.body.results);
    }
    assertSame(evaluated(asked, data), { results, count, facets });
  },
);

property(
  'so is one row by its key, and a hidden one is not found',
  20,
  oneRowQuestion,
  async (asked, data) => {
    await product.load(data);
    const { resource, user, request } = asked;
    const { key, select, include, timezone } = request;
    const query = { select: select?.join(), include, timezone };
    const { status, body } = await product.get(`/aggregation/${resource}/rows/${key}`, query, {
      user,
    });
    if (status !== 200 && status !== 404) throw new Failure(`${status} ${body.message}`, body.path);
    assertSame(
      oneRow(seenBy(asked, data), asked, key) ?? 'not_found',
      status === 200 ? body : body.code,
    );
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
