/** The first half are the easiest to tell apart. */
const COLORS = [
  '#4f6bed',
  '#f2a33c',
  '#22a699',
  '#e5607b',
  '#8f6ad8',
  '#52b6e8',
  '#8ab33f',
  '#b5774c',
  '#d977c8',
  '#5f7fa8',
  '#d8c53a',
  '#3d9160',
];
export const [MAIN_COLOR] = COLORS;
export const OTHER_COLOR = '#9aa3b2';
export const MAX_SERIES = COLORS.length;

/**
 * Gives each series a colour, and the same one in every later chart. A new series starts looking
 * at a place that depends only on its name, so a link also has its colours on another day.
 */
export class Palette {
  private readonly given = new Map<string, string>();

  /** No two of these have the same colour, as long as there are at most `MAX_SERIES`. */
  colorsOf(names: string[]): Map<string, string> {
    const colors = new Map<string, string>();
    const isFree = (color: string) => ![...colors.values()].includes(color);
    for (const [name, color] of this.given) {
      if (names.includes(name) && isFree(color)) colors.set(name, color);
    }
    for (const name of names.filter((each) => !colors.has(each)).sort()) {
      const free = preferredBy(name).filter(isFree);
      // A series that a filter hides for now should find its colour free when it comes back.
      const unused = free.find((color) => ![...this.given.values()].includes(color));
      const color = unused ?? free[0] ?? OTHER_COLOR;
      colors.set(name, color);
      this.given.set(name, color);
    }
    return colors;
  }
}

/** All colours, the first half before the second, and each half from a place of the name's own. */
function preferredBy(name: string): string[] {
  const half = COLORS.length / 2;
  const hash = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 65_521, 0);
  return COLORS.map((_, index) => COLORS[index - (index % half) + ((index + hash) % half)]);
}

const palettes = new Map<string, Palette>();

/** The palette for the values of these keys. */
export function paletteOf(keys: string): Palette {
  if (!palettes.has(keys)) palettes.set(keys, new Palette());
  return palettes.get(keys) as Palette;
}
