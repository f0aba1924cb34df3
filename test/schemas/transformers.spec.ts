import { randomBytes } from 'node:crypto';
import { DateTime } from 'luxon';
import { defineResource } from 'nestjs-complex-filter';
import { databaseKind, startApp } from '../support/index.js';
import { COUNT, where } from './queries.js';
import { entityOf, useTable, via } from './table.js';

const same = (value: unknown) => value;
const day = (date: Date) => date.toISOString().slice(0, 10);
const hex = (uuid: string) => Buffer.from(uuid.replaceAll('-', ''), 'hex');
const dashed = (bytes: Uint8Array) =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

describe('a boolean behind a transformer', () => {
  const table = useTable({
    columns: {
      one: via(
        'smallint',
        (n) => n === 1,
        (b) => (b ? 1 : 0),
      ),
      truthy: via('int', Boolean, Number),
      letter: via(
        'varchar',
        (s) => s === 'Y',
        (b) => (b ? 'Y' : 'N'),
      ),
      word: via('varchar', (s) => s !== 'false', String),
      inverted: via(
        'boolean',
        (b) => !b,
        (b) => !b,
      ),
      accented: via(
        'varchar',
        (s) => s === 'sí',
        (b) => (b ? 'sí' : 'no'),
      ),
    },
    statements: [
      `INSERT INTO item VALUES (1, 1, 1, 'Y', 'true', FALSE, 'sí'),
        (2, 0, 0, 'N', 'false', TRUE, 'no'), (3, 1, 5, 'Y', 'yes', FALSE, 'sí')`,
      'INSERT INTO item (id) VALUES (4)',
    ],
  });
  const FIELDS = ['one', 'truthy', 'letter', 'word', 'inverted', 'accented'];

  it.each(FIELDS)('filters and groups %s as a boolean', async (field) => {
    expect(await table.matching(field, '=', 'false')).toEqual([2]);
    expect(await table.matching(field, '=', 1)).toEqual([1, 3]);
    expect(await table.matching(field, '!=', true)).toEqual([2, 4]);
    expect(await table.groups(field)).toEqual([
      [false, [2]],
      [true, [1, 3]],
      [null, [4]],
    ]);
    await expect(table.matching(field, '=', 'maybe')).rejects.toMatchObject({
      code: 'invalid_value',
    });
  });

  it('takes the measures of a boolean', async () => {
    expect([
      await table.measure('bool_and', 'letter'),
      await table.measure('bool_or', 'one'),
    ]).toEqual([false, true]);
  });
});

describe('a transformer that lets other types through', () => {
  const onText = (change: (text: string) => unknown) => (value: unknown) =>
    typeof value === 'string' ? change(value) : value;
  const table = useTable({
    columns: {
      lowered: via(
        'varchar',
        same,
        onText((text) => text.toLowerCase()),
      ),
      blank: via(
        'varchar',
        (text) => text ?? '',
        (text) => (text === '' ? null : text),
      ),
      clock: via(
        'time',
        onText((text) => text.slice(0, 5)),
        same,
      ),
    },
    statements: [
      "INSERT INTO item VALUES (1, 'ann', 'ann', '09:30:00'), (2, 'bob', 'bob', '10:00:00')",
    ],
  });

  it.each([
    ['lowered', 'ANN', ['ann', 'bob']],
    ['blank', 'ann', ['ann', 'bob']],
    ['clock', '09:30', ['09:30', '10:00']],
  ])('does not make a boolean or an instant of %s', async (field, first, values) => {
    expect(await table.groups(field)).toEqual(values.map((value, i) => [value, [i + 1]]));
    expect(await table.measure('distinct', field)).toBe(2);
    expect(await table.matching(field, '=', first)).toEqual([1]);
  });
});

describe('the text of a field behind a transformer', () => {
  const GRADES = ['low', 'mid', 'top'];
  const CODES: Record<string, string> = { L: 'low', T: 'top' };
  const codeOf = (name: string) => Object.keys(CODES).find((code) => CODES[code] === name);
  const named = via(
    'int',
    (n) => GRADES[n],
    (name) => GRADES.indexOf(name),
  );
  const Shelf = entityOf(
    'Shelf',
    { grade: named },
    { relations: { item: { type: 'many-to-one', target: 'Item', joinColumn: { name: 'item' } } } },
  );
  const table = useTable({
    columns: {
      grade: named,
      coded: via(
        'varchar',
        (code) => CODES[code] ?? code,
        (name) => codeOf(name) ?? name,
      ),
      // As many that decrypt do, this one lets a plain text through.
      sealed: via(
        'varchar',
        (text) => (text.includes(':!') ? Buffer.from(text.split(':!')[1], 'hex').toString() : text),
        (text) => `${randomBytes(8).toString('hex')}:!${Buffer.from(text).toString('hex')}`,
      ),
      lowered: via('varchar', same, (text) => text.toLowerCase()),
      shouted: via(
        'varchar',
        (text) => text.toUpperCase(),
        (text) => text.toLowerCase(),
      ),
    },
    resource: {
      search: ['lowered', 'grade'],
      lookup: { call: 'concat', args: [{ field: 'lowered' }, { field: 'grade' }] },
      computed: { rank: { call: 'add', args: [{ field: 'grade' }, 1] } },
    },
    others: [Shelf],
    statements: [
      "INSERT INTO item VALUES (1, 0, 'L', '0:!6c6f77', 'low', 'low'), " +
        "(2, 2, 'T', '1:!746f70', 'top', 'top')",
    ],
  });
  const REFUSED = { code: 'type_mismatch', message: expect.stringContaining('storedAs') };
  const post = async (path: string, body: object) =>
    (await table.app().post(`/aggregation/${path}`, body)).body;
  const keyedBy = (key: object) => ({ ...COUNT, annotations: { key }, group_by: 'key' });

  it.each(['grade', 'coded', 'sealed'])('is not read where %s stores another', async (field) => {
    for (const operator of ['*', '!', 'starts_with', 'ends_with_case', 'equals_any_case']) {
      await expect(table.matching(field, operator, 'top')).rejects.toMatchObject(REFUSED);
    }
    const requests = [
      { ...COUNT, filters: where('lowered', '*', { field }) },
      keyedBy({ call: 'concat', args: [{ field }, '!'] }),
      keyedBy({ call: 'cast', args: [{ field }, 'text'] }),
      { aggregations: { all: { type: 'string_agg', field } } },
      { ...COUNT, group_by: field, then: { ...COUNT, filters: where(field, '*', 'top') } },
    ];
    for (const request of requests) expect(await post('item', request)).toMatchObject(REFUSED);
    await expect(table.groups(`${field}__length`)).rejects.toMatchObject({ code: REFUSED.code });
    const facets = { [field]: { search: 'top' } };
    expect(await post('item/rows', { facets })).toMatchObject(REFUSED);
    expect(await table.matching(field, '=', '')).toEqual([]);
  });

  it('is not read by a search or a lookup either, but by a computed field', async () => {
    expect(await post('item/rows', { search: 'top' })).toMatchObject(REFUSED);
    const filters = where('item', '*', 'top');
    expect(await post('shelf', { ...COUNT, filters })).toMatchObject(REFUSED);
    expect(await table.matching('rank', '=', 3)).toEqual([2]);
  });

  it('is read where the transformer changes at most its case', async () => {
    expect(await table.matching('lowered', '*', 'TO')).toEqual([2]);
    expect(await table.matching('shouted', '*', 'to')).toEqual([2]);
    expect(await table.matching('shouted', 'contains_case', 'TO')).toEqual([2]);
    expect(await table.matching('shouted', 'contains_case', 'to')).toEqual([]);
    expect(await table.measure('string_agg', 'shouted')).toBe('LOW,TOP');
  });

  it('is compared with a value, unless that is stored differently each time', async () => {
    expect(await table.matching('grade', '=', 'top')).toEqual([2]);
    expect(await table.matching('coded', 'in', ['top'])).toEqual([2]);
    await expect(table.matching('sealed', '=', 'top')).rejects.toMatchObject({
      code: 'type_mismatch',
    });
  });

  it('is offered by meta only where it is read', async () => {
    const { body } = await table.app().get('/aggregation/item/meta');
    const offering = (key: string, name: string) =>
      body.fields.filter((field: any) => field[key].includes(name)).map((field: any) => field.name);
    const readable = ['id', 'lowered', 'shouted', 'rank'];
    expect(offering('operators', '!').sort()).toEqual(readable.sort());
    expect(offering('measures', 'string_agg').sort()).toEqual(readable);
    expect(body.searchable).toBe(false);
  });
});

describe('a date behind a transformer', () => {
  const table = useTable({
    columns: {
      utc: via('date', (s) => new Date(s), day),
      midnight: via('date', (s) => new Date(`${s}T00:00:00`), same),
      luxon: via(
        'date',
        (s) => DateTime.fromISO(s),
        (d) => d.toISODate(),
      ),
      spelled: via('varchar', (s) => new Date(s), day),
      digits: via(
        'int',
        (n) => new Date(Date.UTC(n / 10_000, ((n / 100) % 100) - 1, n % 100)),
        (d) => Number(day(d).replaceAll('-', '')),
      ),
      german: via(
        'varchar',
        (s) => new Date(s.split('.').reverse().join('-')),
        (d) => day(d).split('-').reverse().join('.'),
      ),
    },
    statements: [
      `INSERT INTO item VALUES
        (1, '2024-03-05', '2024-03-05', '2024-03-05', '2024-03-05', 20240305, '05.03.2024'),
        (2, '2024-04-01', '2024-04-01', '2024-04-01', '2024-04-01', 20240401, '01.04.2024')`,
    ],
  });

  it.each(['utc', 'midnight', 'luxon', 'spelled', 'digits'])(
    'filters and groups %s',
    async (field) => {
      expect(await table.matching(field, '>', '2024-03-05')).toEqual([2]);
      expect(await table.groups(field, { timezone: 'America/Denver' })).toEqual([
        ['2024-03-05', [1]],
        ['2024-04-01', [2]],
      ]);
    },
  );

  it.each(['utc', 'midnight', 'luxon', 'spelled'])('truncates %s', async (field) => {
    expect(await table.groups(`${field}__trunc__month`)).toEqual([
      ['2024-03-01', [1]],
      ['2024-04-01', [2]],
    ]);
  });

  it.each(['digits__trunc__month', 'german__year'])(
    'refuses %s, and names the option',
    async (key) => {
      await expect(table.groups(key)).rejects.toMatchObject({
        code: 'type_mismatch',
        message: expect.stringContaining('storedAs'),
      });
    },
  );

  it('compares what is stored in another order only for equality', async () => {
    expect(await table.matching('german', '=', '2024-04-01')).toEqual([2]);
    const refusal = { code: 'type_mismatch', message: expect.stringContaining('order') };
    await expect(table.matching('german', '>', '2024-03-05')).rejects.toMatchObject(refusal);
    await expect(table.measure('max', 'german')).rejects.toMatchObject(refusal);
  });
});

describe('an instant that is stored as a number or as text', () => {
  const table = useTable({
    columns: {
      seconds: via(
        'int',
        (n) => new Date(n * 1000),
        (d) => Math.floor(d.getTime() / 1000),
      ),
      millis: via(
        'bigint',
        (n) => new Date(Number(n)),
        (d) => d.getTime(),
      ),
      luxon: via(
        'int',
        (n) => DateTime.fromSeconds(n),
        (d) => d.toUnixInteger(),
      ),
      iso: via(
        'varchar',
        (s) => new Date(s),
        (d) => d.toISOString(),
      ),
      said_micros: 'bigint',
      said_iso: 'varchar',
    },
    resource: { storedAs: { said_micros: 'unix-microseconds', said_iso: 'iso-instant' } },
    statements: [
      `INSERT INTO item VALUES
        (1, 1711926000, 1711926000000, 1711926000, '2024-03-31T23:00:00.000Z', 1711926000000000, '2024-03-31 23:00'),
        (2, -3600, -3600000, -3600, '1969-12-31T23:00:00.000Z', -3600000000, '1969-12-31T19:30:00-03:30')`,
      "INSERT INTO item (id, said_iso) VALUES (3, 'soon')",
    ],
  });

  describe.each(['seconds', 'millis', 'luxon', 'iso', 'said_micros', 'said_iso'])('%s', (field) => {
    it('is compared to the microsecond', async () => {
      expect(await table.matching(field, '>', '2024-03-31T22:59:59.999999Z')).toEqual([1]);
      expect(await table.matching(field, '>', '2024-03-31T23:00:00Z')).toEqual([]);
      expect(await table.matching(field, '<', '1969-12-31T23:00:00.000001Z')).toEqual([2]);
      expect(await table.matching(field, '=', '2024-04-01T01:00:00+02:00')).toEqual([1]);
      expect(await table.matching(field, '<', '9999-12-31')).toEqual([1, 2]);
    });

    it('has buckets in a zone', async () => {
      expect(await table.groups(`${field}__trunc__month`, { timezone: 'Europe/Berlin' })).toEqual([
        ['1970-01-01T00:00:00+01:00', [2]],
        ['2024-04-01T00:00:00+02:00', [1]],
        [null, [3]],
      ]);
      expect(await table.measure('max', field)).toBe('2024-03-31T23:00:00Z');
      expect(await table.matching(field, 'is_null')).toEqual([3]);
    });
  });
});

describe('a number behind a transformer', () => {
  const cents = via(
    'int',
    (n) => n / 100,
    (n) => Math.round(n * 100),
  );
  const table = useTable({
    columns: {
      price: cents,
      said: cents,
      raw: cents,
      place: via(
        'int',
        (n) => n - 1,
        (n) => n + 1,
      ),
      gift: 'varchar',
    },
    resource: {
      storedAs: { said: { decimals: 2 }, raw: 'plain', gift: { true: 'Y', false: 'N' } },
    },
    statements: ["INSERT INTO item VALUES (1, 10, 10, 10, 1, 'Y'), (2, 20, 20, 20, 21, 'N')"],
  });

  it('is a number to the transformer, also when it is sent as text', async () => {
    expect(await table.matching('place', '=', '20')).toEqual([2]);
    await expect(table.matching('place', '=', 'x')).rejects.toMatchObject({
      code: 'invalid_value',
    });
  });

  it('can be added up once the resource says what it holds', async () => {
    await expect(table.measure('sum', 'price')).rejects.toMatchObject({
      code: 'type_mismatch',
      message: expect.stringContaining('storedAs'),
    });
    expect([await table.measure('sum', 'said'), await table.measure('sum', 'raw')]).toEqual([
      0.3, 30,
    ]);
    expect(await table.groups('said')).toEqual([
      [0.1, [1]],
      [0.2, [2]],
    ]);
    expect(await table.matching('said', '>', 0.101)).toEqual([2]);
    expect(await table.matching('gift', '=', true)).toEqual([1]);
  });

  it.each([['unix-seconds'], ['yesterday'], [{ decimals: 2 }], [{ true: "'", false: 'N' }]])(
    'fails at start if a text column is said to hold %j',
    async (form) => {
      const entity = entityOf('Item', { note: 'varchar' });
      const resources = [defineResource(entity, { storedAs: { note: form as 'plain' } })];
      await expect(
        startApp({ entities: [entity], options: { resources }, nest: { logger: false } }),
      ).rejects.toThrow(/storedAs gives 'note'/);
    },
  );
});

describe('a uuid that is stored as its bytes', () => {
  const IDS = ['0a1b2c3d-0000-4000-8000-00000000000a', 'fa1b2c3d-0000-4000-8000-00000000000b'];
  const type = { postgres: 'bytea', sqlite: 'blob' }[databaseKind as string] ?? 'binary';
  const length = type === 'binary' ? 16 : undefined;
  const id = { ...via(type, dashed, hex), length };
  const reversed = {
    ...via(
      type,
      (b) => dashed(Buffer.from(b).reverse()),
      (s) => hex(s).reverse(),
    ),
    length,
  };
  const bytes = (value: Buffer) =>
    databaseKind === 'postgres' ? `'\\x${value.toString('hex')}'` : `x'${value.toString('hex')}'`;
  const [a, b] = IDS.map((uuid) => bytes(hex(uuid)));
  const [backA, backB] = IDS.map((uuid) => bytes(hex(uuid).reverse()));

  const Owner = entityOf('Owner', {
    id: { ...id, primary: true, nullable: false },
    name: 'varchar',
  });
  const Pet = entityOf(
    'Pet',
    {},
    {
      relations: {
        owner: { type: 'many-to-one', target: 'Owner', joinColumn: { name: 'owner_id' } },
      },
    },
  );
  const table = useTable({
    columns: { ref: id, reversed, note: { ...via(type, String, Buffer.from), length } },
    others: [Owner, Pet],
    statements: [
      `INSERT INTO item (id, ref, reversed) VALUES (1, ${a}, ${backA}), (2, ${b}, ${backB})`,
      `INSERT INTO owner VALUES (${a}, 'Ann'), (${b}, 'Bo')`,
      `INSERT INTO pet VALUES (1, ${a}), (2, ${b}), (3, ${b})`,
    ],
  });

  it.each(['ref', 'reversed'])('filters and groups %s', async (field) => {
    expect(await table.matching(field, '=', IDS[1].toUpperCase())).toEqual([2]);
    expect(await table.groups(field)).toEqual([
      [IDS[0], [1]],
      [IDS[1], [2]],
    ]);
    expect(await table.measure('max', field)).toBe(IDS[1]);
    await expect(table.matching(field, '=', 'a1')).rejects.toMatchObject({ code: 'invalid_value' });
  });

  it('is searched as its text', async () => {
    expect(await table.matching('ref', '*', 'FA1B2C3D-0')).toEqual([2]);
  });

  it('serves as a key', async () => {
    const { body } = await table
      .app()
      .post('/aggregation/pet', { ...COUNT, group_by: 'owner,owner.name' });
    expect(body).toEqual([
      { owner: IDS[0], 'owner.name': 'Ann', n: 1 },
      { owner: IDS[1], 'owner.name': 'Bo', n: 2 },
    ]);
  });

  it('is not taken for text that is kept in bytes', async () => {
    await expect(table.matching('note', '=', 'a')).rejects.toThrow(`the type ${type}`);
  });
});
