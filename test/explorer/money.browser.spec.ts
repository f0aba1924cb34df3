import { customers, orders, startShop } from '../support/shop.js';
import { choose, downloadedSheets, press, signIn, tableOf, tick, useExplorer } from './explorer.js';

const open = useExplorer(() => startShop({ options: { explorer: { path: '/' } } }));

async function openAsStaff(changes: object) {
  const page = await open({ resource: 'order', keys: [{ path: 'stage' }], ...changes });
  await signIn(page, 'Bearer staff');
  return page;
}

// An order's fee is its id in the smallest unit: yen in Japan, and cents elsewhere.
const FEES = { type: 'sum', path: 'fee' };
const COUNTRY = { path: 'customer.country' };
const ofCountry = (country: string) => orders.filter((order) => order.customer.country === country);
const unitsOf = (some: any[]) => some.reduce((sum, { id }) => sum + id, 0);
const euros = (cents: number) =>
  `€${(cents / 100).toLocaleString('en-US', { minimumFractionDigits: 2 })}`;
const yen = (amount: number) => `¥${amount.toLocaleString('en-US')}`;

it('shows each sum in its currency, on a chart for each, and no total of both', async () => {
  const measures = [FEES, { type: 'fees', path: '' }];
  const page = await openAsStaff({ measures, keys: [COUNTRY], totals: true });
  const countries = [...new Set(customers.map(({ country }) => country))];
  const lines = countries.map((country) => {
    const sum = (country === 'JP' ? yen : euros)(unitsOf(ofCountry(country)));
    return [country, sum, sum];
  });
  expect((await tableOf(page)).sort()).toEqual(lines.sort());
  expect(await tableOf(page, 'tfoot')).toEqual([['Total', 'mixed currencies', 'mixed currencies']]);
  expect((await page.locator('figcaption').allTextContents()).slice(0, 2)).toEqual([
    'Sum of fee, in EUR',
    'Sum of fee, in JPY',
  ]);

  const [sheet] = Object.values(await downloadedSheets(page));
  expect(sheet[0].slice(1, 3)).toEqual(['Sum of fee', 'Sum of fee (currency)']);
  expect(sheet.find(([key]) => key === 'DE')!.slice(1, 3)).toEqual([
    unitsOf(ofCountry('DE')) / 100,
    'EUR',
  ]);
});

it('offers to group mixed amounts by currency, and takes a share within each', async () => {
  const page = await openAsStaff({ measures: [FEES] });
  expect((await tableOf(page)).map(([, sum]) => sum)).toContain('mixed currencies');
  await press(page, 'Group by currency');
  await tick(page, 'share');
  const inYen = ofCountry('JP');
  const paid = inYen.filter(({ stage }) => stage === 'paid');
  const share = `${((unitsOf(paid) / unitsOf(inYen)) * 100).toFixed(1)}%`;
  expect(await tableOf(page)).toContainEqual(['paid', 'JPY', yen(unitsOf(paid)), share]);
});

it('adds no yen to euros in a running total', async () => {
  const measures = [{ ...FEES, derived: ['running_total'] }];
  const keys = [{ path: 'placed_at', suffix: 'trunc__day' }];
  const filter = { join: 'and', items: [{ path: 'id', operator: '<=', values: ['2'] }] };
  const page = await openAsStaff({ measures, keys, filter });
  expect((await tableOf(page)).at(-1)).toEqual(['2024-01-03', euros(2), euros(3)]);

  const firstInYen = ofCountry('JP')[0].id;
  await choose(page, 'Operator', '>=');
  const line = (await tableOf(page)).find(([, sum]) => sum === yen(firstInYen))!;
  expect(line[2]).toBe('mixed currencies');
});

it('shows the amounts of rows in their currencies', async () => {
  const page = await openAsStaff({ view: 'rows', listing: { page: 1, columns: ['fee'] } });
  const feeOf = ({ id, customer }) => [(customer.country === 'JP' ? yen : euros)(id)];
  expect(await tableOf(page)).toEqual(orders.slice(0, 50).map(feeOf));
  const [sheet] = Object.values(await downloadedSheets(page));
  expect(sheet.slice(0, 2)).toEqual([
    ['Fee', 'Currency'],
    [0.01, 'EUR'],
  ]);
});
