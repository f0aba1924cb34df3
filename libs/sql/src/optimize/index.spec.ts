import { count, field, groupBy, scan } from '../../../../test/support/plans.js';
import { Optimizer } from './index.js';

function appliedWithout(...skipped: string[]) {
  const optimizer = new Optimizer({}, skipped);
  optimizer.optimize(groupBy(scan(), { name: field('service.name') }, { count: count() }));
  return [...optimizer.applied];
}

it('reports only the passes that changed the plan, by their released names', () => {
  expect(appliedWithout()).toEqual(['late-joins']);
});

it.each(['late-joins', 'eager-aggregation'])('skips a pass by the name %s', (name) => {
  expect(appliedWithout(name)).toEqual([]);
});

it('refuses a misspelt name', () => {
  expect(() => appliedWithout('late-join')).toThrow(
    "no rewrite 'late-join'. Did you mean 'late-joins'?",
  );
});
