import { COUNT, tickets, where } from '../support/kit.js';
import { startHelpdesk, type TestApp } from '../support/index.js';

let helpdesk: TestApp;
beforeAll(async () => (helpdesk = await startHelpdesk()));
afterAll(() => helpdesk.close());

const ask = async (body: object) => (await helpdesk.post('/aggregation/ticket', body)).body;
const call = (name: string, ...args: unknown[]) => ({ call: name, args });
const field = (path: string) => ({ field: path });
const stretched = (text: unknown, times: number) => call('replace', text, 'e', 'e'.repeat(times));
const repeated = (text: unknown, times: number) => call('concat', ...Array(times).fill(text));

const longest = (x: unknown, before: object = {}) => ({
  annotations: { ...before, x },
  aggregations: { n: { type: 'max', field: 'x__length' } },
});
const listed = (type: string, x: unknown) => ({
  annotations: { x },
  aggregations: { all: { type, field: 'x' } },
});
const [title, long] = [field('title'), 'e'.repeat(50_000)];

it.each<[string, object]>([
  ['a long literal in a replace', longest(stretched(long, 2_000))],
  ['a replace in a replace', longest(stretched(stretched(stretched(title, 2_000), 2_000), 2_000))],
  [
    'a replace as the replacement',
    longest(call('replace', stretched(title, 1_500), 'e', stretched(title, 1_500))),
  ],
  [
    'a replacement that holds a field',
    longest(call('replace', long, 'e', call('concat', title, title))),
  ],
  [
    'a concat of concats',
    longest(repeated(field('y'), 20), { z: long, y: repeated(field('z'), 10) }),
  ],
  ['a long separator', longest(call('concat_ws', long, ...Array(90).fill(title)))],
  ['long items in string_agg', listed('string_agg', stretched(title, 2_000))],
  ['long items in array_agg', listed('array_agg', call('concat', title, long))],
  [
    'a formula over string_agg',
    {
      aggregations: {
        all: { type: 'string_agg', field: 'title', delimiter: 'e'.repeat(2_000) },
        n: { type: 'formula', expression: call('length', stretched(field('all'), 30)) },
      },
    },
  ],
  [
    'stages that each stretch a little',
    [1, 2, 3, 4].reduce(
      (then, stage) => ({
        annotations: {
          [`x${stage}`]: stretched(field(stage === 4 ? 'title' : `x${stage + 1}`), 32),
        },
        group_by: `x${stage}`,
        ...COUNT,
        then,
      }),
      COUNT,
    ),
  ],
])('the database does not build the text of %s', async (_, request) => {
  expect(await ask(request)).toMatchObject({ statusCode: 400, code: 'limit_exceeded' });
});

it('builds a text that could be long, and is not', async () => {
  const filled = (text: string) => text.replaceAll('e', () => text);
  expect(await ask(longest(call('replace', title, 'e', title)))).toEqual({
    n: Math.max(...tickets.map((ticket) => [...filled(ticket.title)].length)),
  });
  const [{ id, title: own }] = tickets;
  const one = {
    ...listed('string_agg', call('replace', title, 'e', title)),
    filters: where('id', '=', id),
  };
  expect(await ask(one)).toEqual({ all: filled(own) });
});

it('keeps a null through the check', async () => {
  const x = call('replace', title, 'e', field('service.name'));
  expect(
    await ask({ annotations: { x }, aggregations: { n: { type: 'count', field: 'x' } } }),
  ).toEqual(await ask({ aggregations: { n: { type: 'count', field: 'service.name' } } }));
});
