import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { compile } from '../client/compile.js';
import { byState, costOf, counted, ranking, serviceOf, tally, tickets } from './expected.js';
import {
  addCondition,
  allOf,
  copied,
  COUNT,
  downloadedCsv,
  downloadedSheets,
  REST,
  SERVICE,
  MONTH,
  press,
  signIn,
  tableOf,
  useExplorer,
} from './explorer.js';

const run = promisify(execFile);
const open = useExplorer();

const rowsOf = (some: any[]) =>
  Object.entries(byState(some))
    .map(([state, count]) => ({ state, count }))
    .sort((a, b) => b.count - a.count || a.state.localeCompare(b.state));

/** A filter that leaves no ticket out, but that a shell or a URL would mangle. */
const AWKWARD = {
  filter: allOf({ path: 'title', operator: '!=', values: [`it's "$HOME" \\ 100% #1`] }),
};

it('downloads CSV', async () => {
  const lines = rowsOf(tickets).map(({ state, count }) => `${state},${count}\r\n`);
  expect(await downloadedCsv(await open(AWKWARD))).toBe(`\uFEFFState,Count\r\n${lines.join('')}`);
});

it("downloads a workbook with the screen's labels, order and total, and exact values", async () => {
  const measures = [
    { type: 'spend', path: '', derived: ['share'] },
    { type: 'maximum', path: 'execution_time' },
    { type: 'minimum', path: 'created_at' },
  ];
  const page = await open({ title: 'Q1: spend', measures, keys: [SERVICE], top: 2, totals: true });
  await press(page, 'Sort by Service');
  const days = (time: string) => (Date.parse(time) - Date.parse('1899-12-30')) / 86_400_000;
  const lineOf = (label: string, some: any[]) => [
    label,
    costOf(some),
    expect.closeTo(costOf(some) / costOf(tickets), 12),
    expect.closeTo(Math.max(...some.map((ticket) => ticket.execution_time)) / 86_400, 9),
    expect.closeTo(Math.min(...some.map((ticket) => days(ticket.created_at))), 9),
  ];
  const of = (name: string) => tickets.filter((ticket) => serviceOf(ticket) === name);
  const names = [...new Set(tickets.map(serviceOf))];
  const top = names
    .sort((a, b) => costOf(of(b)) - costOf(of(a)))
    .slice(0, 2)
    .sort();
  expect(await downloadedSheets(page)).toEqual({
    'Q1_ spend': [
      ['Service', 'Spend', 'Share of Spend', 'Maximum of execution time', 'Minimum of created at'],
      ...top.map((name) => lineOf(name, of(name))),
      lineOf(
        REST,
        tickets.filter((ticket) => !top.includes(serviceOf(ticket))),
      ),
      lineOf('Total (measured on all its rows together)', tickets),
    ],
  });
});

it('downloads a pivot table as it stands, with its margins', async () => {
  const page = await open({ view: 'pivot', keys: [{ path: 'is_urgent' }, { path: 'state' }] });
  const states = ranking(byState(tickets)).map(([state]) => state);
  const lineOf = (label: string, some: any[]) => [
    label,
    ...states.map((state) => byState(some)[state]),
    some.length,
  ];
  const records = [
    ['Is urgent', ...states, 'Total'],
    lineOf(
      'false',
      tickets.filter((ticket) => !ticket.is_urgent),
    ),
    lineOf(
      'true',
      tickets.filter((ticket) => ticket.is_urgent),
    ),
    lineOf('Total', tickets),
  ];
  expect(await downloadedSheets(page)).toEqual({ ticket: records });
  expect(await downloadedCsv(page)).toBe(`\uFEFF${records.join('\r\n')}\r\n`);
});

it('downloads the CSV of a chart, and keeps the chart, when the server is gone', async () => {
  const page = await open({});
  await page.context().setOffline(true);
  expect(await downloadedCsv(page)).toContain('State,Count');
  expect(await page.locator('canvas').isVisible()).toBe(true);
});

it('copies a curl command that runs, with the auth header from a variable', async () => {
  const page = await open(AWKWARD);
  await signIn(page, '5');
  await addCondition(page, { Field: 'assigned to', Operator: 'me' });

  const env = { PATH: process.env.PATH, AUTH: '3' };
  const { stdout } = await run('sh', ['-c', await copied(page, 'Copy as curl')], { env });
  expect(JSON.parse(stdout)).toEqual(rowsOf(tickets.filter((ticket) => ticket.assigned_to === 3)));
});

it('copies TypeScript that runs', async () => {
  const code = await copied(await open(AWKWARD), 'Copy as TypeScript');
  const contents = `${code} console.log(JSON.stringify(await load()));`;
  const { outputFiles } = await build({
    stdin: { contents, loader: 'ts', resolveDir: 'test' },
    bundle: true,
    format: 'esm',
    tsconfig: 'tsconfig.json',
    write: false,
  });
  const script = ['--input-type=module', '--eval', outputFiles[0].text];
  expect(JSON.parse((await run(process.execPath, script)).stdout)).toEqual(rowsOf(tickets));
});

it('copies TypeScript that compiles as it is, in a strict CommonJS project', async () => {
  const explorations = [
    '',
    AWKWARD,
    {
      measures: [
        { ...COUNT, derived: ['share'] },
        { type: 'median', path: 'comments.minutes', derived: ['change'] },
        { type: 'sum', path: 'minutes', resource: 'comment' },
      ],
      keys: [MONTH, { path: 'meta.client.os' }, { path: 'tags', suffix: 'count' }],
      filter: allOf({ path: 'tags', operator: 'in', values: ['1', '2'], quantifier: 'none' }),
      top: 2,
      totals: true,
    },
    {
      measures: [{ type: 'spend', path: '', derived: ['last_year'] }],
      timeline: { unit: 'month', at: 'created_at' },
      view: 'pivot',
      filter: allOf({ path: 'due_date', operator: 'in_last', values: ['year', '90'] }),
    },
    { view: 'rows', listing: { page: 1, columns: ['title', 'tags'] } },
  ];
  await mkdir('.cache', { recursive: true });
  const folder = await mkdtemp('.cache/snippets-');
  try {
    for (const [index, exploration] of explorations.entries()) {
      const code = await copied(await open(exploration), 'Copy as TypeScript');
      await writeFile(`${folder}/${index}.cts`, code);
    }
    const compilerOptions = { noEmit: true, strict: true, rootDir: resolve() };
    const project = {
      extends: resolve('tsconfig.json'),
      compilerOptions,
      include: ['*'],
      exclude: [],
    };
    await writeFile(`${folder}/tsconfig.json`, JSON.stringify(project));
    expect(compile(folder)).toEqual({ status: 0, errors: '' });
  } finally {
    await rm(folder, { recursive: true });
  }
}, 120_000);

it('shows the text where there is no clipboard', async () => {
  const page = await open();
  await page.evaluate(
    () => Object.defineProperty(navigator, 'clipboard', { value: undefined }) && null,
  );
  await press(page, 'Copy link');
  expect(await page.getByRole('dialog').getByRole('textbox').inputValue()).toBe(page.url());
});

it('shares a drilled-down view by its link', async () => {
  const page = await open(AWKWARD);
  await press(page, 'Break down state: open');

  const shared = await open(new URL(await copied(page, 'Copy link')).hash);
  const behind = tickets.filter((ticket) => ticket.state === 'open');
  expect(counted(await tableOf(shared))).toEqual(tally(behind, (t) => t.priority ?? '(none)'));
});
