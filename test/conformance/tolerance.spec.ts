import { snapTo } from './tolerance.js';

describe('comparing an answer with a case', () => {
  it.each([
    [1000, 1000.0000001],
    ['P1DT00H00M00S', 'P0DT23H59M59.9995S'],
    ['3600.0', '3600.0004'],
    [[{ link: { $any: 'string' } }], [{ link: 'text' }]],
  ])('takes %j and %j as the same', (expected, actual) => {
    expect(snapTo(expected, actual)).toEqual(expected);
  });

  it.each([
    [1000, 1000.00001],
    [1, '1'],
    [0, null],
    ['P0DT01H00M00S', 'P0DT01H00M00.002S'],
    ['P0DT01H00M00S', '3600.0'],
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
});
