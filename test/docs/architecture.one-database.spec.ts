import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { AggregationService } from 'nestjs-complex-filter';
import { Ticket } from '../../sample/entities.js';
import { compile } from '../client/compile.js';
import { layOut } from '../compiler/golden/layout.js';
import { startHelpdesk } from '../support/index.js';
import { beforeAndAfter, field, groupBy, of, scan } from '../compiler/plans.js';
import { codeOf } from './pages.js';

const PAGE = 'docs/architecture.md';

it('shows the real plans and the real SQL of its request', async () => {
  const helpdesk = await startHelpdesk({ data: {} });
  try {
    const service = helpdesk.app.get(AggregationService);
    const request = JSON.parse(codeOf(PAGE, 'json')[0]);
    const naive = await service.explain(Ticket, request, { skipRewrites: ['eager-aggregation'] });
    const { logicalPlan, sql } = await service.explain(Ticket, request);

    expect(naive.rewrites).toEqual([]);
    expect(codeOf(PAGE, 'text').slice(1)).toEqual([`${naive.logicalPlan}\n`, `${logicalPlan}\n`]);
    expect(codeOf(PAGE, 'sql')).toEqual([`${layOut(sql)}\n`]);
  } finally {
    await helpdesk.close();
  }
});

it('shows a pass that compiles, and does what its opening says', async () => {
  mkdirSync('.cache', { recursive: true });
  const folder = resolve(mkdtempSync('.cache/pass-'));
  const code = codeOf(PAGE, 'typescript')[0].replace(
    /from '\./g,
    "from '../../libs/sql/src/optimize/.",
  );
  const config = {
    extends: '../../tsconfig.json',
    compilerOptions: { noEmit: true },
    include: ['.'],
  };
  try {
    writeFileSync(`${folder}/pass.ts`, code);
    writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config));
    expect(compile(folder)).toEqual({ status: 0, errors: '' });
    const { uniqueCounts } = await import(`${folder}/pass.ts`);
    const plan = groupBy(scan(), {}, { n: { ...of('count', field('id')), distinct: true } });
    const comments = code.replace(/^ *\/\/ {3}/gm, '');
    for (const each of beforeAndAfter(plan, uniqueCounts.run)) expect(comments).toContain(each);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
