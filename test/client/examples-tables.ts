// How to work each example's table. They do the same things with different markup.
import { setTimeout as pause } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';
import { typeInto } from '../support/browser.js';

export interface Example {
  path: string;
  headings: string[];
  /** Matches the first cell of each row. */
  idCells: string;
  /** Matches what points up or down in the heading of the sorted column. */
  arrows: Record<'ascending' | 'descending', string>;
  empty: RegExp;
  /** What it says of the number of rows. */
  count(total: number): RegExp;
  searchBox(page: Page): Locator;
  filterByService(page: Page, name: string): Promise<void>;
}

const HEADLESS: Omit<Example, 'path'> = {
  headings: ['Id', 'Title', 'Service', 'Cost'],
  idCells: 'tbody td:first-child',
  arrows: { ascending: 'text=↑', descending: 'text=↓' },
  empty: /No tickets found/,
  count: (total) => new RegExp(`^Tickets: ${total}$`),
  searchBox: (page) => page.getByLabel('Search'),
  // A part of the name is enough, in any letter case.
  filterByService: (page, name) =>
    typeInto(page.getByLabel('Service'), name.slice(1).toUpperCase()),
};

export const refine: Example = { ...HEADLESS, path: 'refine' };
export const tanStack: Example = { ...HEADLESS, path: 'tanstack-table' };

export const agGrid: Example = {
  ...HEADLESS,
  path: 'ag-grid',
  idCells: '.ag-cell[col-id="id"]',
  arrows: { ascending: '.ag-icon-asc', descending: '.ag-icon-desc' },
  filterByService: (page, name) =>
    typeInto(page.getByLabel('Service Filter Input'), name.slice(1).toUpperCase()),
};

export const reactAdmin: Example = {
  path: 'react-admin',
  headings: ['Id', 'Title', 'Service', 'State', 'Cost'],
  idCells: 'tbody td:first-child',
  arrows: {
    ascending: '.Mui-active.MuiTableSortLabel-directionAsc svg',
    descending: '.Mui-active.MuiTableSortLabel-directionDesc svg',
  },
  empty: /No Tickets found/,
  count: (total) => new RegExp(`^\\d+-\\d+ of ${total}$`),
  searchBox: (page) => page.getByPlaceholder('Search'),
  async filterByService(page, name) {
    await typeInto(page.getByRole('combobox', { name: 'Service' }), name.slice(1, -1));
    await page.getByRole('option', { name }).click();
  },
};

/** Reads until the value is the expected one, since a framework draws when it likes. */
export async function eventually(read: () => Promise<unknown>, expected: unknown) {
  const deadline = Date.now() + 20_000;
  while (JSON.stringify(await read()) !== JSON.stringify(expected)) {
    if (Date.now() > deadline) return expect(await read()).toEqual(expected);
    await pause(20);
  }
}

/** The texts of the cells from top to bottom, without the blank rows that AG Grid holds ready. */
export const textsOf = (cells: Locator) =>
  cells.evaluateAll((all) =>
    all
      .sort((a, b) => a.getBoundingClientRect().y - b.getBoundingClientRect().y)
      .map((cell) => cell.textContent)
      .filter(Boolean),
  );
