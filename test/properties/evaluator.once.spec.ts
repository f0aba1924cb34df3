import { readdirSync, readFileSync } from 'node:fs';
import { snapTo } from '../conformance/tolerance.js';
import { aggregate, link, selectedIds } from './evaluator/index.js';

const folder = new URL('../conformance/cases/', import.meta.url);
const tables = link(JSON.parse(readFileSync('sample/helpdesk.json', 'utf8')));

// Aggregation by GET is another spelling of the same requests, which the evaluator does not read.
for (const file of readdirSync(folder).filter(
  (name) => !['errors.json', 'query-string.json'].includes(name),
)) {
  describe(`the evaluator, on ${file}`, () => {
    const cases = JSON.parse(readFileSync(new URL(file, folder), 'utf8')).filter(
      (each) => !each.expect.code,
    );

    it.each<any>(cases)('$name', ({ request: { path, query, user, body }, expect: expected }) => {
      const filters = { type: 'and', data: [query?.filters, body?.filters] };
      const question = {
        resource: path.split('/').at(-1),
        user,
        request: { ...query, ...body, filters },
      };

      if (expected.ids) expect(selectedIds(tables, question)).toEqual(expected.ids);
      else expect(snapTo(expected.body, aggregate(tables, question))).toEqual(expected.body);
    });
  });
}
