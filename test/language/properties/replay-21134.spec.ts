import { readFileSync } from 'node:fs';
import { aggregate, link, listRows, selectedIds } from './evaluator/index.js';
import { startProduct } from './product.js';
import { assertSame } from './property.js';
import { inScope } from './visibility.js';
import { forceForProperties } from '../../column-store/forced.js';
if (process.env.COPY) forceForProperties();
it.each(process.env.REPORTS!.split(' '))('%s', async (file) => {
  const text = readFileSync(file, 'utf8');
  const asked = JSON.parse(/^ +question (.*)$/m.exec(text)![1]);
  const data: any = { team: [], user: [], service: [], tag: [], ticket: [], comment: [], resource: [] };
  for (const [, t, row] of text.matchAll(/^ {6}(\w+) (\{.*)$/gm)) data[t]?.push(JSON.parse(row));
  const product = await startProduct();
  try {
    await product.load(data);
    const tables = link(data, inScope(data, asked.user));
    const { resource, request, user } = asked;
    const reply = request.aggregations ? await product.replyTo(asked) : request.page || request.select ? await product.post(`/aggregation/${resource}/rows`, { ...request, page: undefined }, { user }) : undefined;
    if (process.env.SQL) process.stderr.write(`SQL ${product.statements.at(-1)}\nANSWER ${reply?.text}\n`);
    if (!reply) return assertSame(selectedIds(tables, asked), await product.ids(asked));
    const { next, previous, ...page } = reply.body;
    if (request.aggregations) assertSame(aggregate(tables, asked), reply.body);
    else assertSame(listRows(tables, asked), page);
  } finally { await product.close(); }
}, 60000);
