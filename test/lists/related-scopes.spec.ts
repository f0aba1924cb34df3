import { Controller, Get } from '@nestjs/common';
import {
  defineResource,
  Filter,
  Filterable,
  FilterService,
  type RequestFilter,
} from 'nestjs-complex-filter';
import {
  Column,
  Entity,
  type EntityManager,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  type Relation,
  RelationId,
} from 'typeorm';
import { where } from '../schemas/queries.js';
import { startApp, type TestApp } from '../support/index.js';

// In each table, the scope hides the rows with an even id.

@Entity()
class Author {
  @PrimaryColumn() id!: number;
  @Column() shown!: boolean;
}

@Entity()
class Post {
  @PrimaryColumn() id!: number;
  @ManyToOne(() => Author, { eager: true }) author!: Author;
  @OneToMany(() => Reply, (reply) => reply.post) replies!: Reply[];
  @ManyToMany(() => Author) @JoinTable() fans!: Author[];
  @RelationId('fans') fanIds!: number[];
}

@Entity()
class Reply {
  @PrimaryColumn() id!: number;
  @Column() shown!: boolean;
  @ManyToOne(() => Post, (post) => post.replies) post!: Relation<Post>;
  @ManyToOne(() => Author) author!: Author;
}

type Read = (filter: RequestFilter, manager: EntityManager) => Promise<unknown>;
let read: Read;
let app: TestApp;
let replyScope: () => any;
let captured: RequestFilter;

@Controller()
class PostsController {
  @Get('posts')
  @Filterable(Post)
  list(@Filter() filter: RequestFilter) {
    return read(filter, app.dataSource.manager);
  }
}

beforeAll(async () => {
  const resources = [
    Post,
    defineResource(Reply, { scope: async () => replyScope() }),
    defineResource(Author, { scope: () => where('shown', '=', true) }),
  ];
  app = await startApp({
    entities: [Author, Post, Reply],
    controllers: [PostsController],
    options: { resources },
    async seed({ manager }) {
      const row = (id: number, rest = {}) => ({ id, shown: id % 2 === 1, ...rest });
      const [one, two] = await manager.save(Author, [row(1), row(2)]);
      await manager.save(Post, [
        { id: 1, author: one, fans: [one, two] },
        { id: 3, author: two, fans: [two] },
      ]);
      const reply = (id: number, post: number, author: Author) =>
        row(id, { post: { id: post }, author });
      await manager.save(Reply, [
        reply(1, 1, one),
        reply(2, 1, one),
        reply(3, 1, two),
        reply(4, 3, one),
      ]);
    },
  });
});
afterAll(() => app.close());
beforeEach(() => (replyScope = () => where('shown', '=', true)));

const posts = () => app.dataSource.createQueryBuilder(Post, 'post').orderBy('post.id');
const withReplies = () => posts().leftJoinAndSelect('post.replies', 'reply');
const ask = async (own: Read) => ((read = own), (await app.get('/posts')).body);
const ids = (rows: any[]) => rows.map(({ id }) => id).sort();
const order = { id: 'ASC' } as const;

it.each<[string, Read]>([
  ['filter.run', (filter) => filter.run(withReplies())],
  ['applyTo', (filter) => filter.applyTo(withReplies()).getMany()],
  ['a page', (filter) => filter.run(withReplies().take(2))],
  ['a clone', (filter) => filter.applyTo(withReplies()).clone().getMany()],
  [
    'a join after the filter, with an OR of its own',
    (filter) =>
      filter
        .applyTo(posts())
        .leftJoinAndSelect('post.replies', 'r', 'r.id > 0 OR r.id < 0')
        .getMany(),
  ],
  ['some columns', (filter) => filter.run(posts().leftJoin('post.replies', 'r').addSelect('r.id'))],
  [
    'a mapped join',
    (filter) =>
      filter.run(posts().leftJoinAndMapMany('post.replies', Reply, 'r', 'r.post = post.id')),
  ],
  [
    'find',
    (filter, manager) =>
      manager.find(Post, { where: filter.where, order, relations: { replies: true } }),
  ],
  ['FilterService', async () => (await app.app.get(FilterService).apply(withReplies())).getMany()],
])('%s loads only the children in scope', async (_, own) => {
  expect((await ask(own)).map(({ replies }) => ids(replies))).toEqual([[1, 3], []]);
});

it.each(['join', 'query'] as const)(
  'find holds every kind of relation to its scope, by %s',
  async (relationLoadStrategy) => {
    const relations = { author: true, fans: true, replies: { author: true } };
    const found = await ask((filter, manager) =>
      manager.find(Post, { where: filter.where, order, relations, relationLoadStrategy }),
    );
    const summary = ({ author, fans, fanIds, replies }) => ({
      author: author?.id,
      fans: [ids(fans), fanIds],
      replies: Object.fromEntries(replies.map((reply) => [reply.id, reply.author?.id ?? null])),
    });
    expect(found.map(summary)).toEqual([
      { author: 1, fans: [[1], [1]], replies: { 1: 1, 3: null } },
      { author: undefined, fans: [[], []], replies: {} },
    ]);
  },
);

it('so are eager relations and loaded ids', async () => {
  const eager = await ask((filter, manager) => manager.find(Post, { where: filter.where, order }));
  expect(eager.map(({ author }) => author?.id)).toEqual([1, undefined]);
  const mapped = await ask((filter) =>
    filter.run(posts().loadRelationIdAndMap('post.ids', 'post.replies')),
  );
  expect(mapped.map((post) => post.ids.sort())).toEqual([[1, 3], []]);
});

it('so are the ids of @RelationId in a page with joins', async () => {
  const page = await ask((filter) => filter.run(withReplies().take(2)));
  expect(page.map(({ fanIds }) => fanIds)).toEqual([[1], []]);
});

it('raw rows and counts see the same rows', async () => {
  const inner = () => posts().innerJoinAndSelect('post.replies', 'reply');
  const [page, total] = await ask((filter) => filter.applyTo(inner()).getManyAndCount());
  expect([ids(page), total]).toEqual([[1], 1]);
  expect(await ask(async (filter) => [await filter.applyTo(inner()).getCount()])).toEqual([1]);
  const through = posts().innerJoin('post.replies', 'r').innerJoin('r.author', 'a').orderBy();
  const raw = await ask((filter) => filter.applyTo(through.select('COUNT(a.id)', 'n')).getRawOne());
  expect(Number(raw.n)).toBe(1);
});

it("a join that only serves the route's condition is left as it is", async () => {
  const unanswered = posts().leftJoin('post.replies', 'reply').where('reply.id IS NULL');
  read = (filter) => filter.run(unanswered.clone());
  for (const ordering of [undefined, 'replies__count']) {
    expect((await app.get('/posts', { ordering })).body).toEqual([]);
  }
});

it('a scope is asked only where its rows are loaded, and may refuse', async () => {
  replyScope = () => undefined;
  expect(ids(await ask((filter) => filter.run(posts())))).toEqual([1, 3]);
  expect(await ask((filter) => filter.applyTo(withReplies()).getMany())).toMatchObject({
    code: 'forbidden',
  });
});

it('a builder does not give out its SQL without the scope', async () => {
  await ask(async (filter) => (captured = filter) && []);
  expect(() => captured.applyTo(withReplies()).getQuery()).toThrow(/'reply'.*scope of Reply/);
});
