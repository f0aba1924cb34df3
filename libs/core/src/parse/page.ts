import { invalidRequest } from '../errors.js';
import type { Limits } from '../limits.js';
import * as shape from './shape.js';
import { type PageNode, SLOTS } from './syntax.js';

export const DEFAULT_PAGE_SIZE = 100;

export const numberedPage = (number: number, size: number): PageNode => ({
  number,
  size,
  [SLOTS]: ['number'],
});

/** The page of a request that names none. */
export const firstPage = ({ pageSize }: Limits): PageNode =>
  numberedPage(1, Math.min(DEFAULT_PAGE_SIZE, pageSize));

/** Reads `page`, of groups or of rows. `sides` are the keys that may hold a cursor. */
export function parsePage(
  input: unknown,
  limits: Limits,
  sides: readonly ('after' | 'before')[] = [],
): PageNode | undefined {
  if (shape.isAbsent(input)) return undefined;
  const positions = ['number' as const, ...sides];
  const page = shape.expectObject(input, 'page', ['size', ...positions]);
  const given = positions.filter((key) => !shape.isAbsent(page[key]) && page[key] !== '');
  if (given.length > 1) {
    const message = `A page has one of number, after and before, not ${given.join(' and ')}.`;
    throw invalidRequest(message, 'page');
  }
  const size = shape.wholeNumber(page.size ?? firstPage(limits).size, 1, 'page.size');
  const [side] = given;
  if (!side) return numberedPage(1, size);
  if (side === 'number') return numberedPage(shape.wholeNumber(page[side], 1, 'page.number'), size);
  const value = shape.expectString(page[side], `page.${side}`);
  return { size, number: 1, cursor: { side, value, [SLOTS]: ['value'] } };
}
