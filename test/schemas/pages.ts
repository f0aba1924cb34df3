import type { TestApp } from '../support/index.js';

/** More pages than any of these tables has rows, so a walk that never ends is cut short. */
const MOST_PAGES = 30;

/**
 * The values of `label` in the table `item`, read one row a page. The way back, and the opposite
 * order, must pass the same rows. So the sort values must all differ, and none may be null.
 */
export async function walk(app: TestApp, order: string, label = 'id'): Promise<unknown[]> {
  async function ask(order_by: string, position: object) {
    const request = { select: label, order_by, page: { size: 1, ...position } };
    const { status, body } = await app.post('/aggregation/item/rows', request);
    expect({ status, ...body }).toMatchObject({ status: 200 });
    return body;
  }
  const labelsOf = (pages: any[]) => pages.flatMap(({ results }) => results.map((r) => r[label]));

  async function thereAndBack(orderBy: string) {
    const there = [await ask(orderBy, {})];
    while (there.at(-1).next && there.length < MOST_PAGES) {
      there.push(await ask(orderBy, { after: there.at(-1).next }));
    }
    const back = [there.at(-1)];
    while (back[0].previous && back.length < MOST_PAGES) {
      back.unshift(await ask(orderBy, { before: back[0].previous }));
    }
    expect(labelsOf(back)).toEqual(labelsOf(there));
    return labelsOf(there);
  }

  const labels = await thereAndBack(order);
  expect(await thereAndBack(`-${order}`)).toEqual(labels.toReversed());
  return labels;
}
