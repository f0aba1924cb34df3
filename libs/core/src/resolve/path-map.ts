import type { PathsNode } from '../parse/syntax.js';
import { canonical, longestMatch, segmentsOf } from '../resources/names.js';

/**
 * Says which path of one resource stands for a path of another. With `{created_by: 'author'}`, a
 * ticket's `created_by.username` is read on a comment as `author.username`.
 */
export class PathMap {
  private readonly targets: ReadonlyMap<string, string>;

  constructor(
    paths: PathsNode,
    /** The map of the part around this one, which the mapped paths go through next. */
    readonly around?: PathMap,
  ) {
    this.targets = new Map(paths.map(([from, to]) => [canonical(from), to]));
  }

  /** The longest beginning that is mapped wins. Any other path stays as it is written. */
  apply(path: string): string {
    const segments = segmentsOf(path);
    const match = longestMatch(segments, 0, (beginning) => this.targets.get(beginning));
    const mapped = match ? [match.found, ...segments.slice(match.end)].join('.') : path;
    return this.around?.apply(mapped) ?? mapped;
  }
}
