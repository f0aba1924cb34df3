import { databaseKind } from '../../../support/index.js';
import type { Data } from '../evaluator/index.js';
import type { Dice } from './dice.js';
import { resources } from './resources.js';
import { TYPED } from './search.js';

/**
 * Texts on which one database is known to differ, as docs/databases.md says, and which all others
 * get. MySQL's and MariaDB's binary collation pads with spaces, so that it orders a text and the
 * same text plus white space differently. PGlite's C library has an upper case for ß.
 */
const WHERE_SUPPORTED = [
  ...(/mysql|maria/.test(databaseKind) ? [] : ['a ', 'a\t', ' ']),
  ...(process.env.TEST_DATABASE_URL ? ['Straße'] : []),
];

/** Few values of each kind, so that rows tie and filters match. */
export const POOLS = {
  text: [
    '',
    'Other',
    'other',
    'a',
    'A',
    'ab',
    'a b',
    ' a',
    'a,b',
    'null',
    '12',
    '-7',
    'Échec',
    'échec',
    'ОШИБКА',
    'ошибка',
    'ΟΔΟΣ',
    'οδος',
    'Ångström',
    '登录',
    '😀x',
    'ｚ',
    '100%',
    'a_b',
    'a\\b',
    '\\',
    "it's",
    '"q"',
    ':name $1 ?',
    'ticket.id',
    '~\n~',
    ...WHERE_SUPPORTED,
  ],
  integer: [-7, -1, 0, 0, 1, 2, 2, 3, 5, 30],
  int32: [-2147483648, -2, 0, 1, 3, 3, 2147483647],
  int64: [-5, -1, 0, 1, 6, 6, 255, 4294967296, '9007199254740993', '9007199254740992'],
  decimal: [
    '-2.50',
    '-0.05',
    '0.00',
    '0.10',
    '0.10',
    '0.20',
    '0.30',
    '1.15',
    '2.50',
    '19.99',
    '19.99',
    '1000.00',
  ],
  // Binary fractions, whose sums do not depend on the order of the rows.
  double: [-20, -2.5, -0.5, 0, 0.25, 0.5, 1.5, 2.5, 2.5, 20, 99.75],
  duration: [-90000.5, -1, 0, 0.000001, 0.1, 0.2, 59.5, 3600, 3600, 86400, 90061.25, 3000000],
  boolean: [true, false],
  date: [
    '2023-12-31',
    '2024-01-01',
    '2024-02-29',
    '2024-03-10',
    '2024-03-31',
    '2024-04-07',
    '2024-11-03',
    '2024-12-30',
  ],
  json: [
    null,
    {},
    {
      channel: 'web',
      size: 10,
      done: true,
      labels: ['a', 'b'],
      codes: ['x', 'y', 'x'],
      'app.build': 'web',
    },
    {
      channel: 'Web',
      size: 9,
      done: false,
      labels: [],
      codes: [],
      parts: [
        { name: 'web', qty: 9 },
        { name: 'Web', qty: 10 },
      ],
    },
    {
      channel: 'Échec',
      size: 2.5,
      labels: ['b', 1],
      client: { os: 'a\\b' },
      codes: ['web', 'Web', null],
      parts: [],
    },
    { channel: null, size: null, client: null, codes: 'x', parts: null, size__c: 9 },
    { channel: '', size: -1, labels: ['a'], client: { os: '"q"' } },
    {
      channel: 'null',
      size: 10,
      client: { os: '12' },
      codes: ['y'],
      parts: [{ name: '12' }, { qty: -1 }],
    },
  ],
};

/** With 2, 0 and 3 decimals, as people store them, and one that ISO 4217 does not list. */
const CURRENCIES = ['EUR', 'EUR', 'eur', ' EUR', 'JPY', 'JPY', 'KWD', 'KWD', 'kwd', 'Other'];

/**
 * An instant at which something happens to the clock or the calendar, and the zones that it happens
 * in.
 */
export const TURNS: [string, ...string[]][] = [
  ['2024-03-10T07:00:00Z', 'America/New_York', 'America/St_Johns'],
  ['2024-11-03T06:00:00Z', 'America/New_York', 'America/St_Johns', 'America/Havana'],
  ['2024-03-31T01:00:00Z', 'Europe/Amsterdam', 'Europe/London'],
  ['2024-10-27T01:00:00Z', 'Europe/Amsterdam', 'Europe/London'],
  ['2024-04-06T15:00:00Z', 'Australia/Melbourne', 'Australia/Adelaide', 'Australia/Lord_Howe'],
  ['2024-10-05T15:30:00Z', 'Australia/Adelaide', 'Australia/Lord_Howe'],
  ['2024-09-08T04:00:00Z', 'America/Santiago'],
  ['2024-04-07T03:00:00Z', 'America/Santiago'],
  ['2024-12-31T18:15:00Z', 'Asia/Kathmandu', 'Pacific/Kiritimati'],
  ['2024-03-01T00:00:00Z', 'Asia/Kolkata', 'Pacific/Pago_Pago'],
];

/**
 * A day moves the data onto its clock change, and 52 weeks onto the next year's. Months move it
 * from the 29th or the 31st to a month without one.
 */
export const SHIFTS = [
  ...[{ years: 1 }, { years: 1 }, { years: -1 }, { weeks: 52 }, { weeks: 1 }],
  ...[{ months: 1 }, { months: 1 }, { months: -1 }, { months: 2 }, { months: 11 }],
  ...[{ days: 1 }, { days: 1 }, { days: -1 }, { days: -1 }, { days: 3 }],
  ...[
    { months: 1, days: -30 },
    { days: 1, months: -1 },
    { years: 1, months: -1, weeks: 1 },
  ],
];

const MINUTES_FROM_TURN = [-1500, -120, -61, -60, -30, -1, 0, 0, 15, 30, 60, 90, 240, 1440, 4000];
const SECONDS = ['00', '00', '00', '00.000001', '30.5', '59.999999'];

export function instantNear(dice: Dice, turn: string): string {
  const minute = new Date(Date.parse(turn) + dice.pick(MINUTES_FROM_TURN) * 60_000)
    .toISOString()
    .slice(0, 17);
  return `${minute}${dice.pick(SECONDS)}Z`;
}

/** Data, and what requests need to know in order to hit it. */
export interface World {
  data: Data;
  texts: string[];
  zones: string[];
  /** Every ticket was created within days of this, so that hours can be filled. */
  turn: string;
}

export function world(dice: Dice): World {
  const [turn, ...zones] = dice.pick(TURNS);
  // The pool has Straße, on the databases that can take it.
  const typed = Object.keys(TYPED).filter((each) => each !== 'Straße');
  const texts = ['Other', ...dice.several(4, 6, POOLS.text), ...dice.several(1, 2, typed)];
  const text = () => dice.pick(texts);
  const currencies = dice.maybe(45, () => dice.list(2, 4, () => dice.pick(CURRENCIES)));
  const textOrCurrency = () => dice.pick(currencies ?? texts);
  const orNull = <T>(value: T) => (dice.chance(25) ? null : value);
  const anyInstant = () => instantNear(dice, dice.chance(40) ? turn : dice.pick(TURNS)[0]);
  const deletedAt = () => (dice.chance(20) ? turn : null);
  const rows = (min: number, max: number, fields: () => object) =>
    dice.list(min, max, (index) => ({ id: index + 1, ...fields() }));
  const idIn = (table: { id: number }[]) => dice.pick(table).id;

  const team = rows(1, 3, () => ({ name: text(), region: orNull(textOrCurrency()) }));
  const user = rows(3, 5, () => ({
    username: text(),
    job_title: text(),
    age: dice.pick(POOLS.integer),
    password_hash: text(),
    team: orNull(idIn(team)),
    manager: orNull(dice.int(1, 3)),
  }));
  const service = rows(2, 4, () => ({
    name: text(),
    tier: dice.pick(POOLS.int32),
    hourly_rate: dice.pick(POOLS.decimal),
    team: orNull(idIn(team)),
  }));
  const tag = rows(2, 4, () => ({ name: text() }));
  const ticket = rows(6, 14, () => ({
    title: text(),
    description: orNull(textOrCurrency()),
    state: dice.pick(['open', 'closed', 'Other']),
    priority: orNull(dice.pick(POOLS.integer)),
    score: orNull(dice.pick(POOLS.double)),
    cost: orNull(dice.pick(POOLS.decimal)),
    is_urgent: dice.chance(40),
    flags: dice.pick(POOLS.int64),
    due_date: orNull(dice.pick(POOLS.date)),
    created_at: instantNear(dice, turn),
    closed_at: orNull(anyInstant()),
    execution_time: orNull(dice.pick(POOLS.duration)),
    meta: dice.pick(POOLS.json),
    service: orNull(idIn(service)),
    assigned_to: orNull(idIn(user)),
    created_by: idIn(user),
    tags: dice.several(0, 3, tag).map(({ id }) => id),
    deleted_at: deletedAt(),
  }));
  const comment = rows(5, 16, () => ({
    ticket: idIn(ticket),
    author: orNull(idIn(user)),
    minutes: dice.pick(POOLS.integer),
    body: text(),
    is_internal: dice.chance(40),
    created_at: anyInstant(),
    deleted_at: deletedAt(),
  }));
  return {
    data: { team, user, service, tag, ticket, comment, resource: resources(dice, !!currencies) },
    texts: [...texts, ...(currencies?.slice(0, 2) ?? [])],
    zones: ['UTC', ...zones, ...zones],
    turn,
  };
}
