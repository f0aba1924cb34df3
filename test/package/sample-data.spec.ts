import { readFileSync } from 'node:fs';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { loadMissingTables } from '../../sample/database/load.js';
import { Comment, entities, Tag, Ticket, User } from '../../sample/entities.js';
import { createDatabase, type TestDatabase } from '../support/database.js';

const data = JSON.parse(readFileSync('sample/helpdesk.json', 'utf8'));
const byId = { order: { id: 'ASC' }, withDeleted: true } as const;

describe("the sample's loader", () => {
  let database: TestDatabase;
  let db: DataSource;

  beforeAll(async () => {
    Object.assign(data.ticket[0], {
      cost: '1234567890123.45',
      flags: 2 ** 40,
      title: `a\\b'c"?`.repeat(10_000),
    });
    Object.assign(data.ticket[1], {
      created_at: '2024-03-01T05:15:00.125+05:45',
      execution_time: 0.25,
    });
    data.user[0].manager = 14;
    database = await createDatabase();
    db = await new DataSource({ ...database.options, entities } as DataSourceOptions).initialize();
    await loadMissingTables(db, data);
  });

  afterAll(async () => {
    await db.destroy();
    await database.drop();
  });

  it('stores what the file says', async () => {
    const tickets = await db.manager.find(Ticket, { ...byId, relations: { tags: true } });
    const instant = (value) => value && new Date(value).getTime();
    const number = (value) => value && Number(value);
    expect(
      tickets.map((t) => [
        t.title,
        t.score,
        number(t.cost),
        number(t.flags),
        t.isUrgent,
        t.dueDate,
        t.meta,
      ]),
    ).toEqual(
      data.ticket.map((t) => [
        t.title,
        t.score,
        number(t.cost),
        t.flags,
        t.is_urgent,
        t.due_date,
        t.meta,
      ]),
    );
    expect(
      tickets.map((t) => [
        instant(t.createdAt),
        instant(t.deletedAt),
        t.tags.map(({ id }) => id).sort(),
      ]),
    ).toEqual(data.ticket.map((t) => [instant(t.created_at), instant(t.deleted_at), t.tags]));
    expect([0.25, { milliseconds: 250 }]).toContainEqual(
      JSON.parse(JSON.stringify(tickets[1].executionTime)),
    );
    expect(await db.manager.countBy(User, { id: 1, manager: { id: 14 } })).toBe(1);
  });

  it('sorts text by code point', async () => {
    const rows = await db.manager.find(Ticket, {
      order: { description: 'ASC' },
      withDeleted: true,
    });
    const texts = rows.map((row) => row.description).filter((text) => text !== null);
    expect(texts).toEqual(
      data.ticket
        .map((t) => t.description)
        .filter((text) => text !== null)
        .sort(),
    );
  });

  it('loads a missing table and leaves the others alone', async () => {
    await db.manager.update(Tag, 1, { name: 'renamed' });
    await db.query('DROP TABLE comment');
    await loadMissingTables(db, data);
    expect(await db.manager.count(Comment, byId)).toBe(data.comment.length);
    expect(await db.manager.findOneBy(Tag, { id: 1 })).toEqual({ id: 1, name: 'renamed' });
  });
});
