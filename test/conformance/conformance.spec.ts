import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { startHelpdesk, type TestApp } from '../support/index.js';
import { snapTo } from './tolerance.js';

interface Case {
  name: string;
  request: { path: string; query?: Record<string, unknown>; user?: number; body?: unknown };
  expect: { ids?: number[]; body?: unknown; status?: number; code?: string };
}

const folder = new URL('cases/', import.meta.url);
let helpdesk: TestApp;

beforeAll(async () => {
  helpdesk = await startHelpdesk();
});
afterAll(() => helpdesk?.close());

async function check({ request: { path, query, user, body }, expect: expected }: Case) {
  const reply = await helpdesk.send(body ? 'POST' : 'GET', path, JSON.stringify(body), {
    query,
    user,
  });

  expect(`${reply.status} ${reply.text.slice(0, 400)}`).toMatch(
    new RegExp(`^${expected.status ?? 200} `),
  );

  if (expected.ids)
    expect(reply.body.map((row) => row.id).sort((a, b) => a - b)).toEqual(expected.ids);
  else if (expected.code)
    expect(reply.body).toMatchObject({ code: expected.code, message: expect.any(String) });
  else expect(snapTo(expected.body, reply.body)).toEqual(expected.body);
}

for (const file of readdirSync(folder)) {
  describe(basename(file, '.json'), () => {
    const cases: Case[] = JSON.parse(readFileSync(new URL(file, folder), 'utf8'));
    for (const each of cases) it(each.name, () => check(each));
  });
}
