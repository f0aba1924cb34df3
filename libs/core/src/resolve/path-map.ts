import type { PathsNode } from '../parse/syntax.js';
import { canonical, longestMatch, segmentsOf } from '../resources/names.js';

const FOREIGN_KEY = /(?<=.)(_id|Id)$/;

/** The other spellings of an entry. Left unmapped, they would be read as they are written. */
function spellingsOf([from, to]: PathsNode[number]): PathsNode {
  if (from === 'id' || from === 'pk') return [[from === 'id' ? 'pk' : 'id', to]];
  const relation = from.replace(FOREIGN_KEY, '');
  const key = relation === from ? `${to}.pk` : to;
  return [[relation, to], ...['_id', 'Id'].map((ending) => [relation + ending, key] as const)];
}

/**
 * Says which path of one resource stands for a path of another. With `{created_by: 'author'}`, a
 * ticket's `created_by.username` is read on a comment as `author.username`.
 */
export class PathMap {
  private readonly targets: ReadonlyMap<string, string>;

  constructor(
    private readonly paths: PathsNode,
    /** Whether it is a measure's, or that of a `with` node. */
    readonly of: 'measure' | 'with',
    /** The map of the part around this one, which the mapped paths go through next. */
    readonly around?: PathMap,
  ) {
    const entries = paths.map(([from, to]) => [canonical(from), to] as const);
    this.targets = new Map([...entries.flatMap(spellingsOf), ...entries]);
  }

  get isEmpty(): boolean {
    return !this.paths.length && (this.around?.isEmpty ?? true);
  }

  /** The longest beginning that is mapped wins. Any other path stays as it is written. */
  apply(path: string): string {
    const segments = segmentsOf(path);
    const match = longestMatch(segments, 0, (beginning) => this.targets.get(beginning));
    const mapped = match ? [match.found, ...segments.slice(match.end)].join('.') : path;
    return this.around?.apply(mapped) ?? mapped;
  }

  leadsTo(name: string): boolean {
    return this.paths.some(([, to]) => `${canonical(to)}.`.startsWith(`${canonical(name)}.`));
  }

  /** A path that is mapped behind a relation, which a quantifier over that relation would miss. */
  entryBehind(relation: string): string | undefined {
    const start = `${canonical(relation)}.`;
    return this.paths.find(([from]) => canonical(from).startsWith(start))?.[0];
  }
}
