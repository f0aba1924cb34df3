import { AggregationService } from 'nestjs-complex-filter';
import { Ticket } from '../../sample/entities.js';
import { layOut } from '../golden/layout.js';
import { startHelpdesk } from '../support/index.js';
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
