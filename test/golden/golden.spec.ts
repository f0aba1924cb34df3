// Pins the plans, and this database's SQL. With UPDATE_GOLDEN=1 it writes the files anew.
import { readFileSync, writeFileSync } from 'node:fs';
import { AggregationService, type Explanation } from 'nestjs-complex-filter';
import { Ticket } from '../../sample/entities.js';
import { databaseKind, startHelpdesk } from '../support/index.js';
import { layOut, wrap } from './layout.js';
import { REQUESTS } from './requests.js';

const explained: [name: string, explanation: Explanation][] = [];

beforeAll(async () => {
  const helpdesk = await startHelpdesk({ data: {} });
  try {
    const service = helpdesk.app.get(AggregationService);
    for (const [name, request] of Object.entries<any>(REQUESTS)) {
      explained.push([name, await service.explain(Ticket, request)]);
    }
  } finally {
    await helpdesk.close();
  }
});

function expectFile(name: string, show: (explanation: Explanation) => string) {
  const file = `test/golden/${name}`;
  const text = explained.map(([title, each]) => `-- ${title}\n${show(each)}\n`).join('\n');
  if (process.env.UPDATE_GOLDEN) writeFileSync(file, text);
  expect(text).toBe(readFileSync(file, 'utf8'));
}

it('the plans are the pinned ones', () => {
  expectFile('plans.txt', ({ rewrites, logicalPlan }) => {
    return `-- Rewrites: ${rewrites.join(', ') || 'none'}\n${wrap(logicalPlan)}`;
  });
});

it('the statements are the pinned ones', () => {
  expectFile(`${databaseKind}.sql`, ({ sql }) => `${layOut(sql)};`);
});
