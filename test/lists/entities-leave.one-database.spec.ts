// What is left of entities when they leave a list route.
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Query,
  Res,
  UseInterceptors,
} from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import {
  defineResource,
  Filter,
  Filterable,
  FilterInterceptor,
  type RequestFilter,
} from 'nestjs-complex-filter';
import {
  AfterLoad,
  ChildEntity,
  Column,
  DataSource,
  Entity,
  EntitySchema,
  ManyToOne,
  PrimaryColumn,
  RelationId,
  TableInheritance,
} from 'typeorm';
import { recordedLog, signIn, startApp, type TestApp } from '../support/index.js';
import { PLATFORMS } from '../support/kit.js';

/** No resource. */
@Entity()
class Maker {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
  @Column() apiKey!: string;
}

class Size {
  @Column() width!: number;
  @Column() weight!: number;
}

@Entity()
@TableInheritance({ column: { name: 'kind', type: 'varchar' } })
class Product {
  @PrimaryColumn() id!: number;
  @Column() cost!: number;
  @Exclude() @Column() code!: string;
  @Column('inet') origin!: string;
  @Column(() => Size) size!: Size;
  @ManyToOne(() => Maker) maker!: Maker;
  @ManyToOne(() => Maker, { lazy: true }) supplier!: Promise<Maker>;
  @RelationId('supplier') supplierKey!: number;
  link?: string;
  private _margin!: number;

  @Column({ default: 4 }) get margin(): number {
    return this._margin;
  }
  set margin(value: number) {
    this._margin = value;
  }

  @AfterLoad() addLink() {
    this.link = `/products/${this.id}`;
  }

  @Expose() get initial() {
    return this.code[0];
  }
}

@ChildEntity()
class Toy extends Product {}

const Note = new EntitySchema<any>({
  name: 'Note',
  columns: { id: { type: Number, primary: true }, draft: { type: String } },
});

class Page {
  constructor(readonly items: unknown[]) {}
}

class SealedPage {
  readonly #items: unknown[];
  constructor(items: unknown[]) {
    this.#items = items;
  }
  toJSON() {
    return { items: this.#items };
  }
}

let kept: Product[];

@Controller()
class ProductsController {
  constructor(private readonly db: DataSource) {}

  private async find(filter: RequestFilter<any>) {
    const relations = { maker: true, supplier: true };
    return (kept = await this.db.manager.find(Product, { where: filter.where, relations }));
  }

  @Get('shaped')
  @Filterable(Product)
  async shaped(@Filter() filter: RequestFilter, @Query('as') shape: string) {
    const items = await this.find(filter);
    const shapes = {
      list: items,
      one: items[0],
      pair: [items, 1],
      sealed: new SealedPage(items),
      page: { data: new Page(items) },
    };
    return shapes[shape];
  }

  @Get('sent')
  @Filterable(Product)
  async sent(@Filter() filter: RequestFilter, @Res() response: any) {
    response.status(202).send({ items: await this.find(filter) });
  }

  @Get('serialized-inside')
  @UseInterceptors(ClassSerializerInterceptor)
  @Filterable(Product)
  inside(@Filter() filter: RequestFilter) {
    return this.find(filter);
  }

  @Get('serialized-outside')
  @Filterable(Product)
  @UseInterceptors(ClassSerializerInterceptor)
  outside(@Filter() filter: RequestFilter) {
    return this.find(filter);
  }

  @Get('whole')
  @Filterable(Product, { trim: false })
  whole(@Filter() filter: RequestFilter) {
    return this.find(filter);
  }

  @Get('notes')
  @Filterable(Note)
  async notes(@Filter() filter: RequestFilter) {
    return { notes: await this.db.manager.findBy(Note, filter.where) };
  }
}

@Controller('bound-twice')
@UseInterceptors(FilterInterceptor)
class BoundTwiceController extends ProductsController {}

const SHOWN = {
  id: 1,
  origin: '127.0.0.1',
  size: { width: 2 },
  maker: { id: 5, name: 'Acme' },
  link: '/products/1',
};

describe.each(PLATFORMS)('on %s', (_, adapter) => {
  const { logger, warnings } = recordedLog();
  let app: TestApp;
  beforeAll(async () => {
    const exclude = ({ user }) => ['size.weight', 'supplier', 'margin', ...(user ? [] : ['cost'])];
    app = await startApp({
      adapter: adapter(),
      entities: [Maker, Product, Toy, Note],
      controllers: [ProductsController, BoundTwiceController],
      nest: { logger },
      options: {
        resources: [defineResource(Product, { exclude }), defineResource(Note, { fields: ['id'] })],
      },
      configure: (nest) => nest.useGlobalGuards(signIn),
      async seed({ manager }) {
        const maker = { id: 5, name: 'Acme', apiKey: 'k' };
        await manager.insert(Maker, maker);
        const own = { id: 1, cost: 9, code: 'AB', origin: '127.0.0.1' };
        const related = { maker, supplier: maker as any };
        await manager.insert(Toy, { ...own, ...related, size: { width: 2, weight: 3 } });
        await manager.insert(Note, { id: 1, draft: 'd' });
      },
    });
  });
  afterAll(() => app.close());

  it.each([
    ['list', [SHOWN]],
    ['one', SHOWN],
    ['pair', [[SHOWN], 1]],
    ['sealed', { items: [SHOWN] }],
    ['page', { data: { items: [SHOWN] } }],
  ])('they lose just their hidden fields, as a %s', async (as, expected) => {
    expect((await app.get('/shaped', { as })).body).toEqual(expected);
  });

  it("that goes by the user, and leaves the handler's own objects whole", async () => {
    expect((await app.get('/shaped?as=one', {}, { user: 1 })).body).toEqual({ ...SHOWN, cost: 9 });
    await app.get('/shaped?as=one');
    expect(kept).toMatchObject([{ cost: 9, size: { weight: 3 }, maker: { apiKey: 'k' } }]);
  });

  it('the log names each property once, with the way to keep it', () => {
    expect(warnings.filter((text) => text.includes('Toy.cost'))).toEqual([
      expect.stringMatching(/ProductsController\.shaped.*trim: false/),
    ]);
  });

  it('also if the handler sends them itself', async () => {
    expect(await app.get('/sent')).toMatchObject({ status: 202 });
    expect((await app.get('/sent')).body).toEqual({ items: [SHOWN] });
  });

  it.each(['inside', 'outside'])('they keep their class for a serializer %s', async (place) => {
    expect((await app.get(`/serialized-${place}`)).body).toEqual([{ ...SHOWN, initial: 'A' }]);
  });

  it('FilterInterceptor on the controller too does not move trimming past a serializer', async () => {
    const { body } = await app.get('/bound-twice/serialized-inside');
    expect(body).toEqual([{ ...SHOWN, initial: 'A' }]);
  });

  it('entities without a class are trimmed too', async () => {
    expect((await app.get('/notes')).body).toEqual({ notes: [{ id: 1 }] });
  });

  it('trim: false keeps everything', async () => {
    expect((await app.get('/whole')).body).toMatchObject([{ cost: 9, code: 'AB', supplierKey: 5 }]);
  });
});
