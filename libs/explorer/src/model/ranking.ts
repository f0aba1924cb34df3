// How well a name matches what was typed, whatever its case, accents and separators.
import { words } from './wording.js';

const plain = (text: string) =>
  words(text)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

/** The items that match the text, the closest first. Equally close ones keep their order. */
export function ranked<T>(items: T[], text: string, namesOf: (item: T) => string[]): T[] {
  const wanted = plain(text);
  if (!wanted) return items;
  return items
    .map((item) => ({
      item,
      distance: Math.min(...namesOf(item).map((name) => distance(plain(name), wanted))),
    }))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance)
    .map(({ item }) => item);
}

function distance(name: string, wanted: string): number {
  const startsWord = (part: string) => ` ${name}`.includes(` ${part}`);
  if (name === wanted) return 0;
  if (name.startsWith(wanted)) return 1;
  if (wanted.split(' ').every(startsWord)) return 2;
  return name.replaceAll(' ', '').includes(wanted.replaceAll(' ', '')) ? 3 : Infinity;
}

export const beginsWith = (name: string, text: string) => distance(plain(name), plain(text)) <= 1;
