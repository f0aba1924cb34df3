// Turns the plan of a correlated query into one that gives its rows for every value of its
// arguments. Those values are joined to the rows that the query filters, and become a further key
// of each node above. This is the method of Neumann and Kemper, "Unnesting Arbitrary Queries".
import * as core from '@lib/core';
import type { Ref } from '@lib/core';
import { columnsIn, columnsOf, define, keep, newColumn, redefine } from '../logical/columns.js';
import { hasArguments } from '../logical/correlated.js';
import { mergeBranches } from '../logical/merging.js';
import * as plan from '../logical/nodes.js';
import type { Match, Rel } from '../logical/nodes.js';
import { spelledOut } from '../logical/placement.js';
import { inputsOf } from '../logical/walk.js';
import { rewritten } from './expressions.js';

/** A relation that has its rows for each value of the arguments, which `keys` hold. */
export interface Keyed {
  readonly rel: Rel;
  readonly keys: readonly Ref[];
}

/** The first columns of `domain` are the arguments. */
export const forEachValue = (nested: Rel, domain: Rel): Keyed => new KeyedPlan(domain).of(nested);

class KeyedPlan {
  private readonly done = new Map<Rel, Keyed>();
  private readonly correlated = new Map<Rel, boolean>();

  constructor(private readonly domain: Rel) {}

  of(rel: Rel): Keyed {
    return core.once(this.done, rel, () =>
      this.isCorrelated(rel) ? this.withKeys(rel) : this.timesDomain(rel),
    );
  }

  private isCorrelated(rel: Rel): boolean {
    return core.once(this.correlated, rel, () => {
      const readsArguments = rel.kind === 'filter' && hasArguments(rel.condition);
      return readsArguments || inputsOf(rel).some((input) => this.isCorrelated(input));
    });
  }

  /** The domain under columns of its own, so that it can stand on both sides of a join. */
  private values(): Keyed {
    const values = columnsOf(this.domain).map((column) => define(column, column.name));
    return { rel: plan.project(this.domain, values), keys: columnsIn(values) };
  }

  private timesDomain(rel: Rel): Keyed {
    const { rel: values, keys } = this.values();
    return { rel: plan.join('inner', rel, values, core.TRUE), keys };
  }

  private withKeys(node: Rel): Keyed {
    if (node.kind === 'union-all') {
      const keys = columnsOf(this.domain).map(({ type, name }) => newColumn(type, name));
      const branches = node.branches.map(({ input, values }) => {
        const own = this.of(input);
        return { input: own.rel, values: [...values, ...own.keys] };
      });
      return { rel: { ...node, branches, columns: [...node.columns, ...keys] }, keys };
    }
    if (node.kind === 'spread' && this.isCorrelated(node.other)) return this.of(spelledOut(node));
    const { rel: input, keys } = this.of(inputsOf(node)[0]);
    switch (node.kind) {
      case 'filter': {
        const condition = rewritten(node.condition, (part) =>
          part.kind === 'argument' ? core.retype(keys[part.index], part.type) : undefined,
        );
        return { rel: { ...node, input, condition }, keys };
      }
      case 'aggregate':
        return this.aggregate({ ...node, input }, keys);
      case 'project':
        return { rel: plan.project(input, [...node.definitions, ...keys.map(keep)]), keys };
      case 'sequence':
        return { rel: { ...node, input, kept: keys }, keys };
      case 'window': {
        const windows = node.windows.map(({ column, value }) => ({
          column,
          value: { ...value, partition: [...keys, ...(value.partition ?? [])] },
        }));
        return { rel: plan.window(input, windows), keys };
      }
      case 'lookup':
      case 'top-n':
      case 'join':
        return { rel: this.joined({ ...node, input }, keys), keys };
      default:
        return { rel: { ...node, input } as Rel, keys };
    }
  }

  /** Without keys it has a row also where it has no input, and so one for every value. */
  private aggregate(node: plan.Aggregate, given: readonly Ref[]): Keyed {
    const added = given.map((key) => define(key, key.name));
    const keys = columnsIn(added);
    if (node.keys.length) return { rel: { ...node, keys: [...node.keys, ...added] }, keys };

    const own = node.measures.map(redefine);
    const groups = plan.aggregate(node.input, given.map(keep), own);
    const blanks = this.values();
    const branches = [
      { input: groups, values: columnsOf(groups) },
      { input: blanks.rel, values: [...blanks.keys, ...own.map(() => core.NULL)] },
    ];
    return { rel: mergeBranches(branches, keys, node.measures), keys };
  }

  private joined(node: plan.Lookup | plan.TopN | plan.Join, keys: readonly Ref[]): Rel {
    if (!this.isCorrelated(node.other)) return node;
    const theirs = this.of(node.other);
    // Both sides may come from the same shared rows, and then have the same columns for the keys.
    const renamed = theirs.keys.map((key) => define(key, key.name));
    const other = plan.project(theirs.rel, [...columnsOf(node.other).map(keep), ...renamed]);
    const matches = keys.map((key, i): Match => [key, renamed[i].column]);
    if (node.kind !== 'join') return { ...node, other, on: [...node.on, ...matches] };
    const same = matches.map((pair) => core.test('same_key', ...pair));
    return { ...node, other, on: core.and([node.on, ...same]) };
  }
}
