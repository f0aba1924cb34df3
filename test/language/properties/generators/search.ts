import type { Paths } from './paths.js';

/** Texts that a search must find however they are typed, each with what people type for it. */
export const TYPED: Record<string, string> = {
  Łódź: 'lodz',
  'Đà Nẵng': 'da nang',
  Søren: 'soren',
  Kırmızı: 'KIRMIZI',
  İzmir: 'izmir',
  ＡＢ１２: 'ab12',
  'baker’s': "baker's",
  "it's": 'it’s',
  ﬁnal: 'FINAL',
  Œuvre: 'oeuvre',
  Straße: 'STRASSE',
  مُحَمَّد: 'محمد',
  שָׁלוֹם: 'שלום',
};

/** A piece of a text that the rows hold, as someone might type it. */
export function typed({ dice, world }: Paths): string {
  const text = dice.pick(world.texts);
  const letters = [...(dice.chance(70) ? (TYPED[text] ?? text) : text).replaceAll('"', '')];
  const piece = letters.slice(dice.pick([0, 0, 1]), dice.pick([2, 4, 9])).join('');
  const word = piece.replace(/^\p{M}+/u, '').trim();
  return dice.pick([word, word.toUpperCase(), word.toLowerCase(), word.normalize('NFD')]);
}

/** What is typed into a search box: words and phrases. */
export function searchText(paths: Paths): string {
  const { dice } = paths;
  const part = (text = typed(paths)) => (text && dice.chance(25) ? `"${text}"` : text);
  return dice.list(1, dice.pick([1, 2]), () => part()).join(dice.pick([' ', ', ', ',']));
}
