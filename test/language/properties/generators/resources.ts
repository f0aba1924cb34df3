import { FIELDS, LINKS, type ResourceRow } from '../evaluator/tables.js';
import type { Dice } from './dice.js';

/** Most relations start from a ticket, so it is the likeliest to come first. */
const FIRST = ['ticket', 'ticket', 'ticket', 'ticket', 'comment', 'user', 'service', 'tag', 'team'];

/** A shard key changes only how rows are grouped. */
const SHARD_KEYS: Record<string, (string | undefined)[]> = {
  ticket: [undefined, undefined, 'state', 'priority'],
  comment: [undefined, 'isInternal', 'isInternal', 'minutes'],
};

/** The relations whose foreign keys a table holds. */
export const foreignKeysOf = (table: string): string[] =>
  LINKS.filter(([owner, name]) => owner === table && name !== 'tags').map(([, name]) => name);

/** The entities in some order, each with its relations in some order and with options. */
export function resources(dice: Dice): ResourceRow[] {
  const tables = new Set([dice.pick(FIRST), ...dice.shuffled(Object.keys(FIELDS))]);
  return [...tables].map((id) => ({
    id,
    relations: dice.shuffled(foreignKeysOf(id)),
    keepForeignKeys: foreignKeysOf(id).filter(() => dice.chance(60)),
    shardKey: SHARD_KEYS[id] && dice.pick(SHARD_KEYS[id]),
  }));
}
