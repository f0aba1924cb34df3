import { count, field, groupBy, scan } from '../plans.js';
import { Optimizer } from '../../../libs/sql/src/optimize/index.js';

function appliedWithout(...skipped: string[]) {
  const optimizer = new Optimizer({}, skipped);
  optimizer.optimize(groupBy(scan(), { name: field('service.name') }, { count: count() }));
  return [...optimizer.applied];
}

it('reports only the passes that changed the plan', () => {
  expect(appliedWithout()).toEqual(['eager-aggregation']);
});

it('skips a pass by its name', () => {
  expect(appliedWithout('eager-aggregation')).toEqual([]);
});

it('refuses a misspelt name', () => {
  expect(() => appliedWithout('eager-agregation')).toThrow(
    "no rewrite 'eager-agregation'. Did you mean 'eager-aggregation'?",
  );
});
