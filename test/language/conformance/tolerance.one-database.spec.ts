import { snapTo, withDoublesOf } from './tolerance.js';

describe('comparing an answer with a case', () => {
  it.each([
    [{ $double: 1000 }, 1000.0000001],
    [{ $double: 0 }, 1e-17],
    [[{ link: { $any: 'string' } }], [{ link: 'text' }]],
  ])('takes %j and %j as the same', (expected, actual) => {
    expect(snapTo(expected, actual)).toEqual(expected);
  });

  it.each([
    [4_000_000_000, 4_000_000_001],
    [0.3, 0.1 + 0.2],
    [{ $double: 1000 }, 1000.00001],
    [{ $double: 1 }, '1'],
    [{ $double: 0 }, null],
    [1, '1'],
    ['P0DT01H00M00S', 'P0DT01H00M00.000001S'],
    ['3600.0', '3600.000001'],
    [{ $any: 'string' }, null],
    [
      [1, 2],
      [2, 1],
    ],
    [{ a: 1 }, { a: 1, b: null }],
    [{ a: null }, {}],
  ])('tells %j from %j', (expected, actual) => {
    expect(snapTo(expected, actual)).not.toEqual(expected);
  });

  it('takes from a model only which numbers are doubles', () => {
    const model = [{ n: 1, mean: { $double: 2 }, none: { $double: 3 } }];

    expect(withDoublesOf(model, [{ n: 7, mean: 8, none: null }])).toEqual([
      { n: 7, mean: { $double: 8 }, none: null },
    ]);
  });
});
