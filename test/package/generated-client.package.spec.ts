import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ForbiddenException } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { defineResource } from 'nestjs-complex-filter';
import * as client from 'nestjs-complex-filter/client';
import { EntitySchema } from 'typeorm';
import { codeOf } from '../docs/pages.js';
import { startApp, startHelpdesk, type TestApp } from '../support/index.js';
import { comments, rowOf, tickets } from '../support/kit.js';
import { Customer, Line, Order, startShop } from '../support/shop.js';
import { run } from './processes.js';

const root = mkdtempSync(join(tmpdir(), 'front-end-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** The servers are in this process, so it must not wait for a child with its event loop held. */
const node = (cwd: string, ...args: string[]) =>
  new Promise<{ status: unknown; output: string }>((done) =>
    execFile(process.execPath, args, { cwd }, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
const generate = (cwd: string, url: string, ...more: string[]) =>
  node(cwd, resolve('dist/cli.js'), 'client', url, '--out', 'api', ...more);

const STRICTEST = `--strict --declaration --noUncheckedIndexedAccess --verbatimModuleSyntax
  --module nodenext --target es2022`.split(/\s+/);
const compile = (cwd: string, files: string, typescript = resolve('node_modules/typescript')) =>
  node(cwd, `${typescript}/bin/tsc`, ...files.split(' '), ...STRICTEST);
const PASSES = { status: 0, output: '' };

function frontEnd(name: string): string {
  const folder = join(root, name);
  cpSync('test/package/front-end', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  return folder;
}

/** Imports a module of the front end's in a process of its own, and evaluates `code` on it. */
async function evaluate(cwd: string, file: string, code: string) {
  const script = `const module = await import('./${file}'); console.log(JSON.stringify(await ${code}));`;
  return JSON.parse((await node(cwd, '--input-type=module', '--eval', script)).output);
}

it('lets a front end with no package compile, and run against the sample', async () => {
  const [folder, helpdesk] = [frontEnd('helpdesk'), await startHelpdesk()];
  try {
    const url = `${helpdesk.url}/aggregation`;
    expect((await generate(folder, url)).status).toBe(0);
    writeFileSync(`${folder}/manual.ts`, codeOf('docs/client.md', 'typescript').join('\n'));
    expect(await compile(folder, 'helpdesk.ts manual.ts')).toEqual(PASSES);
    const got = await evaluate(folder, 'helpdesk.js', `module.main('${url}')`);

    const ofEmail = tickets.filter(
      (one) =>
        one.state === 'open' && one.cost > 100 && rowOf('service', one.service)?.name === 'Email',
    );
    expect(got.groups.find((group) => group['service.name'] === 'Email')).toMatchObject({
      tickets: ofEmail.length,
      spend: expect.closeTo(ofEmail.reduce((sum, { cost }) => sum + +cost, 0)),
    });
    const declared = /interface TicketRow \{(.*?)\}/s.exec(
      readFileSync(`${folder}/api/index.d.ts`, 'utf8'),
    )!;
    expect(Object.keys(got.first).sort()).toEqual(declared[1].match(/(?<=^ {2})\w+/gm)!.sort());
    const lines = tickets.map(({ id, cost }) => `${id},${cost === null ? '' : +cost}\r\n`);
    expect(got).toMatchObject({
      csv: `id,cost\r\n${lines.join('')}`,
      refusal: 'unknown_field',
      tag: rowOf('tag', 1),
      same: got.first,
      both: {
        tickets: tickets.length,
        minutes: comments.reduce((sum, one) => sum + one.minutes, 0),
      },
    });
    const resources = ['comment', 'service', 'tag', 'team', 'ticket', 'user'];
    expect(await evaluate(folder, 'api/index.js', 'Object.keys(module)')).toEqual(
      [...Object.keys(client), ...resources].sort(),
    );
  } finally {
    await helpdesk.close();
  }
});

describe('for a shop', () => {
  const CUSTOMER = ['--header', 'Authorization: Bearer c4'];
  let shop: TestApp;
  let document: object;
  beforeAll(async () => {
    const about = new DocumentBuilder().addBearerAuth().build();
    shop = await startShop({
      configure: (app) => (document = SwaggerModule.createDocument(app, about)),
    });
  });
  afterAll(() => shop.close());

  it("has the server's types for its user, as openapi-typescript has for rows", async () => {
    const [folder, tools] = [frontEnd('shop'), join(root, 'tools')];
    mkdirSync(tools);
    const packages = ['openapi-typescript@7', 'typescript@5.9'];
    run(tools, 'npm', 'install', '--prefix', '.', '--no-audit', '--no-fund', ...packages);
    writeFileSync(`${tools}/openapi.json`, JSON.stringify(document));
    run(tools, 'npx', 'openapi-typescript', 'openapi.json', '-o', `${folder}/openapi.d.ts`);

    expect((await generate(folder, shop.url, ...CUSTOMER)).status).toBe(0);
    expect(await compile(folder, 'shop.ts')).toEqual(PASSES);
    expect(await compile(folder, 'shop.ts', `${tools}/node_modules/typescript`)).toEqual(PASSES);
    const files = readdirSync(`${folder}/api`).map((name) => readFileSync(`${folder}/api/${name}`));
    expect(files.join('')).toContain('/** With tax */\n  total: number;');
    expect(files.join('')).not.toMatch(/phone_number|risk_score|Bearer|127\.0\.0\.1/);
  }, 180_000);

  it('fails --check when the folder is out of date, and then leaves it so', async () => {
    const folder = frontEnd('check');
    const check = (...header: string[]) =>
      generate(folder, `${shop.url}/aggregation/`, '--check', ...header);
    expect((await check(...CUSTOMER)).status).toBe(1);
    await generate(folder, shop.url, ...CUSTOMER);
    const file = `${folder}/api/index.d.ts`;
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('\n', '\r\n'));
    expect((await check(...CUSTOMER)).status).toBe(0);
    expect(await check('--header', 'authorization:Bearer staff')).toEqual({
      status: 1,
      output: 'api is out of date: index.js, index.d.ts. Run this without --check.\n',
    });
    expect((await check(...CUSTOMER)).status).toBe(0);
  });

  it('names what is wrong, and overwrites no file of the user', async () => {
    const folder = frontEnd('wrong');
    const failure = async (url: string, ...more: string[]) => {
      const { status, output } = await generate(folder, url, ...more);
      return status === 1 && output;
    };
    expect(await failure(shop.url)).toMatch(/answered 403.*--header/);
    expect(await failure(shop.url, '--header', 'Bearer c4')).toBe(
      "Write each --header as 'name: value'.\n",
    );
    expect(await failure(`${shop.url}/stats`, ...CUSTOMER)).toMatch(
      /address of the module's routes/,
    );
    expect(await failure(shop.url, ...CUSTOMER, '--out', '.')).toMatch(/package\.json is not from/);
    expect(readFileSync(`${folder}/package.json`, 'utf8')).toBe('{"type": "module"}');
  });

  it('leaves out only what a scope or a function refuses with an exception', async () => {
    const refuse = () => Promise.reject(new ForbiddenException());
    const resources = [
      Order,
      defineResource(Line, { scope: refuse }),
      defineResource(Customer, { fields: refuse }),
    ];
    const strict = await startShop({ options: { guards: [], resources } });
    expect(await generate(frontEnd('refused'), strict.url).finally(strict.close)).toEqual({
      status: 0,
      output: 'Wrote api, for line, order.\nLeaving out customer, which this user may not use.\n',
    });
  });

  it('types exact numbers as strings where the server sends them so', async () => {
    const resources = [
      defineResource(Order, {
        measures: { revenue: { type: 'sum', field: 'total' } },
        money: { total: { currency: 'address.city' } },
      }),
    ];
    const exact = await startShop({
      options: { guards: [], exactNumbersAsStrings: true, resources },
    });
    const folder = frontEnd('exact');
    await generate(folder, exact.url);
    const measures = ['sum', 'min', 'average', 'median', 'distinct'].flatMap((type) =>
      ['id', 'total', 'placed_at__epoch', 'placed_at__milliseconds', 'placed_at__microseconds'].map(
        (field) => [`${type}_${field.replace('__', '_')}`, { type, field }],
      ),
    );
    const request = {
      aggregations: { ...Object.fromEntries(measures), revenue: { type: 'revenue' } },
    };
    const { body } = await exact.post('/aggregation/order', request).finally(exact.close);
    const code = `import { order, type AnswerOf } from './api/index.js';
      const query = order.query(${JSON.stringify(request)});
      export const answer: AnswerOf<typeof query> = ${JSON.stringify(body)};
      export const total: string | null = answer.sum_total;`;
    writeFileSync(`${folder}/exact.ts`, code);
    expect(await compile(folder, 'exact.ts')).toEqual(PASSES);
  });
});

it('checks twenty queries against a hundred resources, whatever their names', async () => {
  const awkward = {
    class: 'classResource',
    search: 'searchResource',
    '2fa': '_2fa',
    a_b: 'aBResource',
    'a-b': 'aB',
  };
  const names = [...Object.keys(awkward), ...Array.from({ length: 95 }, (_, i) => `item-${i}`)];
  const each = (count: number, entry: (i: number) => [string, unknown]): any =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)));
  const entities = names.map(
    (_, n) =>
      new EntitySchema({
        name: `T${n}`,
        columns: {
          id: { type: 'integer', primary: true },
          ...each(30, (i) => [`c${i}`, { type: ['numeric', 'text', 'timestamptz'][i % 3] }]),
        },
        relations: each(4, (i) => [
          `r${i}`,
          { type: 'many-to-one', target: `T${(n + 1 + i * 7) % 100}` },
        ]),
      }),
  );
  const resources = entities.map((entity, n) => defineResource(entity, { name: names[n] }));
  const wide = await startApp({
    entities,
    options: { resources },
    connection: { synchronize: false },
  });
  const folder = frontEnd('wide');
  await generate(folder, wide.url).finally(wide.close);

  const asked = [...Object.values(awkward), 'item0', 'item20', 'item40', 'item60', 'item94'];
  const queries = asked.map(
    (name, n) => `
      export const q${n} = api.${name}.query({
        aggregations: {
          sum: { type: 'sum', field: 'r0.r1.c0' },
          other: { type: 'max', field: 'r1.c3', resource: 'item-${n}', paths: { r2: 'r0.r1' } },
        },
        group_by: ['r2.c1', 'c2__trunc__month'],
        filters: api.${name}.where('r3.r0.r1.c4', '*', 'x'),
      });
      export const r${n} = api.${name}.rows({ select: ['c0', 'r1.c1'], include: { r0: {} } });`,
  );
  writeFileSync(`${folder}/wide.ts`, `import * as api from './api/index.js';${queries.join('')}`);
  expect(await compile(folder, 'wide.ts')).toEqual(PASSES);
}, 180_000);
