// Small tables and plans, for the tests that stand beside the planner's source.
import { readFileSync } from 'node:fs';
import * as core from '@lib/core';
import type { Column, Expr, Link, Path, Table, ValueType } from '@lib/core';
import { define, measure } from '../../libs/sql/src/logical/columns.js';
import { aggregate, type Rel } from '../../libs/sql/src/logical/nodes.js';
import { print } from '../../libs/sql/src/logical/print.js';

const { DECIMAL, INSTANT, INTEGER, TEXT } = core;

type TestTable = Table & { columns: Record<string, Column>; links: Record<string, Link[]> };

function table(name: string, types: Record<string, ValueType>, key = ['id']): TestTable {
  const columns = Object.fromEntries(
    Object.entries(types).map(([name, type]) => [
      name,
      {
        name,
        type,
        nullable: name === 'service_id',
        indexed: name.endsWith('id'),
        unique: key.length === 1 && name === key[0],
      },
    ]),
  );
  const [location, properties, links] = [[name], new Map(), {}];
  return { name, location, properties, links, columns, key: key.map((each) => columns[each]) };
}

export const service = table('service', { id: INTEGER, name: TEXT });
export const tag = table('tag', { id: INTEGER, name: TEXT });
export const comment = table('comment', { id: INTEGER, ticket_id: INTEGER, minutes: INTEGER });
export const ticket = table('ticket', {
  id: INTEGER,
  tenant_id: INTEGER,
  service_id: INTEGER,
  state: TEXT,
  cost: DECIMAL,
  created_at: INSTANT,
});
const junction = {
  ...table('ticket_tags', { ticket_id: INTEGER, tag_id: INTEGER }, ['ticket_id', 'tag_id']),
  junction: true,
};

function link(from: Column, to: TestTable, column: string): Link {
  const owned = column === 'id';
  return core.newLink({
    to,
    many: !owned,
    owned,
    enforced: owned,
    on: [[from, to.columns[column]]],
  });
}

ticket.links.service = [link(ticket.columns.service_id, service, 'id')];
service.links.tickets = [link(service.columns.id, ticket, 'service_id')];
ticket.links.comments = [link(ticket.columns.id, comment, 'ticket_id')];
ticket.links.tags = [
  link(ticket.columns.id, junction, 'ticket_id'),
  link(junction.columns.tag_id, tag, 'id'),
];

/** A ticket's relation. With `visible`, its rows have a scope. */
export function relation(name: string, visible?: Expr): Path {
  const hops = ticket.links[name];
  return hops.map((link, i) => ({ link, visible: i === hops.length - 1 ? visible : undefined }));
}

/** A ticket's column, such as `cost` or `service.name`. */
export function field(name: string, visible?: Expr): Expr {
  const [last, first] = name.split('.').reverse();
  const path = first ? relation(first, visible) : [];
  return core.column(path, ((path.at(-1)?.link.to ?? ticket) as TestTable).columns[last]);
}

export const scan = (of: Table = ticket): Rel => ({ kind: 'scan', table: of, visible: core.TRUE });
export const equals = (value: Expr, text: string) => core.test('=', value, core.text(text));

export const count = () => measure('count', []);
export const of = (name: core.Aggregate['name'], value: Expr): core.Aggregate => ({
  ...measure(name, [value]),
  grain: core.toManyPaths([value]),
});

export function groupBy(rows: Rel, keys: Record<string, Expr>, measures: Record<string, any>) {
  const defineAll = (values: object) =>
    Object.entries(values).map(([name, value]) => define(value, name));
  return aggregate(rows, defineAll(keys), defineAll(measures));
}

/** The plans that a file of `optimize` opens with: one before its step, and one after. */
export function exampleIn(name: string): string[] {
  const [header] = readFileSync(`libs/sql/src/optimize/${name}.ts`, 'utf8').split(/^import /m);
  const plans = header.match(/^(\/\/ {3}.*\n)+/gm) ?? [];
  return plans.map((plan) =>
    plan
      .replace(/^\/\/ {3}/gm, '')
      .replace(/\n *↳/g, '')
      .trimEnd(),
  );
}

export const beforeAndAfter = (plan: Rel, step: (plan: Rel, context: object) => Rel): string[] => [
  print(plan),
  print(step(plan, {})),
];
