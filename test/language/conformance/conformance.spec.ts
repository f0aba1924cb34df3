import { startHelpdesk, type TestApp } from '../../support/index.js';
import { CASES, check } from './cases.js';

let helpdesk: TestApp;

beforeAll(async () => {
  helpdesk = await startHelpdesk();
});
afterAll(() => helpdesk?.close());

describe.each(Object.keys(CASES))('%s', (file) => {
  for (const each of CASES[file]) it(each.name, () => check(helpdesk, each));
});
