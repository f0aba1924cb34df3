// Builds filter trees in which the constants are worked out, since a tree has no node for them.
import type { FilterTree } from 'nestjs-complex-filter';

export type Test = FilterTree | boolean;

/** Members of the same kind are merged, so that many rules do not make a deep tree. */
function group(type: 'and' | 'or', tests: readonly Test[]): Test {
  const decisive = type === 'or';
  if (tests.includes(decisive)) return decisive;
  const trees = tests.filter((test) => typeof test !== 'boolean');
  const data = trees.flatMap((tree) => (tree.type === type ? tree.data : tree));
  return data.length > 1 ? { type, data } : (data[0] ?? !decisive);
}

export const all = (tests: readonly Test[]): Test => group('and', tests);
export const any = (tests: readonly Test[]): Test => group('or', tests);

export const not = (test: Test): Test =>
  typeof test === 'boolean' ? !test : { type: 'not', data: test };

export const some = (attribute: string, test: Test): Test =>
  test && { type: 'some', data: test === true ? { attribute } : { attribute, filter: test } };

export const where = (attribute: string, operator: string, value: unknown): Test => ({
  type: 'operator',
  data: { attribute, operator, value },
});
