import * as core from '@lib/core';
import { count, equals, field, groupBy, scan } from './plans.js';
import { Compiler } from '../../libs/sql/src/compiler.js';
import { DIALECTS } from '../../libs/sql/src/dialects/index.js';
import { define, defineWindow } from '../../libs/sql/src/logical/columns.js';
import * as plan from '../../libs/sql/src/logical/nodes.js';

function sqlOf(rel: plan.Rel) {
  const compiler = new Compiler({ dialect: DIALECTS.postgres, limits: core.DEFAULT_LIMITS });
  const { sql } = compiler.compile({ rel, names: ['a', 'b'] });
  return sql.numbered().text.replaceAll('"', '').replaceAll('cf_', 't');
}
const ids = (rows: plan.Rel) => plan.project(rows, [define(field('id'))]);

it('puts a filter, an order and a limit into one select', () => {
  const open = plan.filter(scan(), equals(field('state'), 'open'));
  const sorted = plan.sort(open, [{ by: field('id'), descending: true }]);
  expect(sqlOf(plan.limit(ids(sorted), 5))).toBe(
    'SELECT t1.id AS a FROM ticket t1 WHERE (t1.state = $1) ORDER BY t1.id DESC LIMIT 5',
  );
});

it('begins a new select for a filter on a window', () => {
  const place = defineWindow({ name: 'row_number' });
  const first = plan.filter(
    plan.window(scan(), [place]),
    core.test('=', place.column, core.int(1)),
  );
  expect(sqlOf(first)).toBe(
    'SELECT t2.c0 AS a FROM (SELECT ROW_NUMBER() OVER () AS c0 ' +
      'FROM ticket t1) t2 WHERE (t2.c0 = 1)',
  );
});

it('asks for a to-many relation by EXISTS, which repeats no row', () => {
  const long = core.test('>', field('comments.minutes'), core.int(30));
  expect(sqlOf(groupBy(plan.filter(scan(), long), {}, { count: count() }))).toBe(
    'SELECT COUNT(*) AS a FROM ticket t1 WHERE EXISTS ' +
      '(SELECT 1 FROM comment t2 WHERE ((t2.ticket_id = t1.id) AND (t2.minutes > 30)))',
  );
});

it('computes what can fail only on the rows that the user may see', () => {
  const visible = core.test('>', field('tenant_id'), core.int(0));
  const number = core.call('to_integer', core.INTEGER, field('state'));
  const rows = plan.filter({ ...scan(), visible } as plan.Rel, core.test('=', number, core.int(1)));
  expect(sqlOf(ids(rows))).toContain(
    'CASE WHEN (t1.tenant_id > 0) THEN CAST(t1.state AS INT8) END',
  );
});

it('writes a negation in a form that the database has statistics for', () => {
  const rows = plan.filter(scan(), core.not(equals(field('state'), 'open')));
  expect(sqlOf(ids(rows))).toContain('WHERE ((NOT (t1.state = $1)) OR (t1.state IS NULL))');
});
