import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { startHelpdesk } from '../support/index.js';
import { compile } from './compile.js';

const TREE = { type: 'and', data: [] };
const SETTINGS = {
  ...{ field: 'a', y: 'a', x: 'a', fields: ['a'], ordering: 'a', of: 'n', within: [] },
  ...{ filter: TREE, additional_filter: TREE, condition: TREE, expression: 1, delimiter: ';' },
  ...{ distinct: true, continuous: true, sample: true, percentile: 0.5, periods: 2, over: 'all' },
};

/** For each of the server's measures: a query with each setting, and without each that it needs. */
async function queriesOfEveryMeasure(): Promise<string[]> {
  const helpdesk = await startHelpdesk({ data: {} });
  const { body } = await helpdesk.get('/docs-json').finally(() => helpdesk.close());
  const forms: any[] = body.components.schemas.AggregationSpec.allOf[0].anyOf;

  return forms.flatMap(({ properties: { type: types, ...settings }, required: [, ...needs] }) =>
    (types.enum ?? []).flatMap((type: string) => {
      const query = (keys: string[]) => {
        const m = { type, ...Object.fromEntries(keys.map((key) => [key, SETTINGS[key]])) };
        return `query(${JSON.stringify({ aggregations: { n: { type: 'count' }, m } })});`;
      };
      const without = (left: string, keys: string[]) => query(keys.filter((key) => key !== left));
      const all = Object.keys(settings);
      // `fields` and `condition` stand in place of `field`.
      const rival = all.find((key) => key === 'fields' || key === 'condition');
      return [
        ...(rival ? [without(rival, all), without('field', all)] : [query(all), query(needs)]),
        ...needs.map((left: string) => `// @ts-expect-error\n${without(left, needs)}`),
      ];
    }),
  );
}

it('accepts the right paths, operators and measures, refuses the wrong ones, and infers rows', async () => {
  const queries = await queriesOfEveryMeasure();
  expect(queries.length).toBeGreaterThan(100);
  const code = [
    "import { resource } from 'nestjs-complex-filter/client';",
    "const { query } = resource('any');",
    ...queries,
  ];
  const types = '../../test/client/types';
  const config = {
    extends: `${types}/tsconfig.json`,
    include: ['.', types],
  };
  mkdirSync('.cache', { recursive: true });
  const folder = mkdtempSync('.cache/measures-');
  try {
    writeFileSync(`${folder}/measures.ts`, code.join('\n'));
    writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config));
    expect(compile(folder)).toEqual({ status: 0, errors: '' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}, 180_000);
