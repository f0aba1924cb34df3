import { FIELDS, foreignKeysOf, type ResourceRow } from '../evaluator/tables.js';
import type { Dice } from './dice.js';

/** Most relations start from a ticket, so it is the likeliest to come first. */
const FIRST = ['ticket', 'ticket', 'ticket', 'ticket', 'comment', 'user', 'service', 'tag', 'team'];

/** A shard key changes only how rows are grouped. */
const SHARD_KEYS: Record<string, (string | undefined)[]> = {
  ticket: [undefined, undefined, 'state', 'priority'],
  comment: [undefined, 'isInternal', 'isInternal', 'minutes'],
};

/** Amounts, stored and computed, and the paths that may name their currency. */
const AMOUNTS: Record<string, { fields: string[]; currencies: string[] }> = {
  ticket: {
    fields: ['cost', 'priority', 'fee'],
    currencies: ['description', 'description', 'service.team.region'],
  },
  comment: {
    fields: ['minutes', 'charge'],
    currencies: ['ticket.description', 'author.team.region'],
  },
  service: { fields: ['hourly_rate'], currencies: ['team.region'] },
};
const WHOLE = ['priority', 'fee', 'minutes'];

function money(dice: Dice, { fields, currencies }: (typeof AMOUNTS)[string]): ResourceRow['money'] {
  const declared = (field: string) => ({
    currency: dice.pick(currencies),
    minorUnits: WHOLE.includes(field) && dice.chance(75),
  });
  return Object.fromEntries(
    fields.filter(() => dice.chance(75)).map((field) => [field, declared(field)]),
  );
}

/** The entities in some order, each with its relations in some order and with options. */
export function resources(dice: Dice, hasMoney: boolean): ResourceRow[] {
  const tables = new Set([dice.pick(FIRST), ...dice.shuffled(Object.keys(FIELDS))]);
  return [...tables].map((id) => ({
    id,
    relations: dice.shuffled(foreignKeysOf(id)),
    keepForeignKeys: foreignKeysOf(id).filter(() => dice.chance(60)),
    shardKey: SHARD_KEYS[id] && dice.pick(SHARD_KEYS[id]),
    money: hasMoney && AMOUNTS[id] ? money(dice, AMOUNTS[id]) : undefined,
  }));
}
