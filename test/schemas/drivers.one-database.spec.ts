import { defineResource } from 'nestjs-complex-filter';
import { Column, type DataSource, Entity, PrimaryColumn } from 'typeorm';
import { type AppSetup, startApp, type TestApp } from '../support/index.js';
import { queries } from './queries.js';

@Entity('note')
class Note {
  @PrimaryColumn() id!: number;
  @Column() text!: string;
  @Column('blob', { nullable: true }) scan!: Buffer;
  @Column('simple-json', {
    nullable: true,
    transformer: { to: (value) => value, from: (value) => value },
  })
  extra!: object;
}

const onSqlJs = (setup: AppSetup) =>
  startApp({
    entities: [Note],
    database: { options: { type: 'sqljs' } },
    nest: { logger: false },
    ...setup,
  });

describe('start-up', () => {
  it.each([
    [{ fields: ['id', 'scan'] }, /'note'.*'scan' cannot be used: the type blob is not supported/],
    [{ fields: ['extra'] }, /'extra' cannot be used: its transformer/],
    [{ durations: { txet: 'seconds' } }, /'Note'.*durations names 'txet', which is no column/],
    [{ durations: { text: 'seconds' } }, /'Note'.*'text', which is not a number column/],
    [{ durations: { id: 'fortnights' } }, /'Note'.*'fortnights' is no unit for the duration 'id'/],
    [{ shardKey: 'tenant' }, /'Note'.*shardKey names 'tenant'/],
  ])('fails for %j', async (options, message) => {
    await expect(
      onSqlJs({ options: { resources: [defineResource(Note, options as object)] } }),
    ).rejects.toThrow(message);
  });

  it('fails for a driver without a dialect', async () => {
    const seed = (dataSource: DataSource) =>
      Object.assign(dataSource.options, { type: 'cockroachdb' });
    await expect(onSqlJs({ seed })).rejects.toThrow(
      "driver 'cockroachdb' is not supported. Use one of: postgres",
    );
  });
});

describe('sql.js', () => {
  let app: TestApp;
  beforeAll(async () => {
    const connection = { autoSave: true, autoSaveCallback: () => {} };
    app = await onSqlJs({
      connection,
      seed: ({ manager }) => manager.insert(Note, { id: 1, text: 'Éclair' }),
    });
  });
  afterAll(() => app.close());

  it('searches text after saving, which reopens its database', async () => {
    await app.dataSource.manager.insert(Note, { id: 2, text: 'ÉCOLE' });
    expect(await queries(app, Note).matching('text', 'starts_with', 'éc')).toEqual([1, 2]);
  });

  it('searches text after loading another file', async () => {
    const { sqljsManager } = app.dataSource;
    await sqljsManager.loadDatabase(sqljsManager.exportDatabase());
    expect(await queries(app, Note).matching('text', '*', 'écl')).toEqual([1]);
  });

  it('reports a failed cast as a coded error', async () => {
    const request = {
      annotations: { number: { call: 'cast', args: [{ field: 'text' }, 'integer'] } },
      aggregations: { total: { type: 'sum', field: 'number' } },
    };
    await expect(queries(app, Note).aggregate(request)).rejects.toMatchObject({
      code: 'invalid_value',
    });
  });
});
