import { count, equals, field, groupBy, scan } from './plans.js';
import { columnFor, unionAll } from '../../libs/sql/src/logical/columns.js';
import { fence, filter, shared } from '../../libs/sql/src/logical/nodes.js';
import { nodesOf, transform } from '../../libs/sql/src/logical/walk.js';

const rows = shared('rows', groupBy(scan(), {}, { count: count() }));
const readTwice = unionAll([rows, fence(rows)].map((input) => ({ input, values: [] })));

it('gives the same plan back if no rule fits', () => {
  expect(transform(readTwice, () => undefined)).toBe(readTwice);
});

it('keeps a relation that two nodes read as one relation', () => {
  const open = equals(field('state'), 'open');
  const changed = transform(readTwice, (node) =>
    node.kind === 'scan' ? filter(node, open) : undefined,
  );
  const kinds = nodesOf(changed).map(({ kind }) => kind);
  expect(kinds).toEqual(['scan', 'filter', 'aggregate', 'shared', 'fence', 'union-all']);
});

it('throws for a column that the plan lacks', () => {
  expect(() => columnFor(new Map(), 7)).toThrow('no column for 7');
});
