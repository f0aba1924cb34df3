import { defineResource } from 'nestjs-complex-filter';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import { expectEveryCharacter, expectSpellings, type Words } from '../rows/spellings.js';
import { recordSources } from './forced.js';
import { startStore, type StoreApp } from './shop.js';

@Entity()
class Word {
  @PrimaryColumn('integer') id!: number;
  @Column('text') text!: string;
}

let app: StoreApp;
const calls = recordSources();
beforeAll(async () => {
  const resources = [defineResource(Word, { search: ['text'] })];
  app = await startStore({ entities: [Word], options: { resources } });
  await app.install();
});
afterAll(() => app?.close());

const words: Words = {
  async store(texts) {
    await app.sql('DELETE FROM word');
    await app.dataSource.manager.insert(
      Word,
      texts.map((text, id) => ({ id, text })),
    );
  },
  async find(filters) {
    const aggregations = { ids: { type: 'array_agg', field: 'id', default: [] } };
    const { body } = await app.post('/aggregation/word', { aggregations, filters });
    expect(calls.at(-1)).toMatchObject({ source: 'column-store', reason: undefined });
    return body.ids;
  },
};

it('the copy finds other spellings, and keeps other letters apart', () => expectSpellings(words));

it('the copy folds every character as the typed text is folded', () => expectEveryCharacter(words));
