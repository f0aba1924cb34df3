// An `http` block is a request to the sample, and the `json` or `csv` block right after it is the
// answer. In an answer, `…` stands for the rest of a list, the other keys of an object, or the
// further digits of a number.
import type { TestApp } from '../support/index.js';
import { type Block, read } from './pages.js';

const REST = '…';

export function exchangesOf(page: string): { request: Block; answer?: Block }[] {
  const { blocks } = read(page);
  return blocks.flatMap((request, i) => {
    const next = blocks[i + 1];
    const isAnswer = ['json', 'csv'].includes(next?.language) && next.heading === request.heading;
    return request.language === 'http' ? [{ request, answer: isAnswer ? next : undefined }] : [];
  });
}

export function send(app: TestApp, { code }: Block) {
  const [line, body] = code.trim().split('\n\n');
  const [, method, path] = /^(\w+) (.*)$/.exec(line)!;
  return app.send(method, path, body);
}

export const parseAnswer = (code: string) =>
  JSON.parse(
    code
      .replace(/(?<=,\s*)…(?=\s*})/g, `"${REST}": true`)
      .replace(/-?[\d.]+…|(?<=,\s*)…(?=\s*\])/g, (shortened) => `"${shortened}"`),
  );

/**
 * Shortens an answer wherever the page does. A `…` that stands for nothing is left out, and so
 * differs.
 */
export function shortenedLike(shown: any, actual: any): unknown {
  if (typeof actual === 'number' && typeof shown === 'string' && shown.endsWith(REST))
    return String(actual).slice(0, shown.length - 1) + REST;
  if (!shown || !actual || typeof shown !== 'object' || typeof actual !== 'object') return actual;
  if (Array.isArray(actual)) {
    const kept = Array.isArray(shown) && shown.at(-1) === REST ? shown.length - 1 : Infinity;
    const items = actual.slice(0, kept).map((item, i) => shortenedLike(shown[i], item));
    return actual.length > kept ? [...items, REST] : items;
  }
  const entries = Object.entries(actual).map(([key, value]) =>
    REST in shown && !(key in shown) ? [REST, true] : [key, shortenedLike(shown[key], value)],
  );
  return Object.fromEntries(entries);
}
