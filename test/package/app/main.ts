// An application that knows the package only as it is installed. It prints its URL once it listens.
import 'reflect-metadata';
import {
  Controller,
  Get,
  Injectable,
  Module,
  ValidationPipe,
  type CanActivate,
  type ExecutionContext,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  AggregationService,
  ComplexFilterModule,
  defineResource,
  Filter,
  Filterable,
  type RequestFilter,
} from 'nestjs-complex-filter';
import * as adapters from 'nestjs-complex-filter/adapters';
import * as client from 'nestjs-complex-filter/client';
import { Column, DataSource, Entity, ManyToOne, PrimaryColumn } from 'typeorm';

@Entity()
class Author {
  @PrimaryColumn() id!: number;
  @Column() name!: string;
  @Column() email!: string;
}

@Entity()
class Book {
  @PrimaryColumn() id!: number;
  @Column() pages!: number;
  @ManyToOne(() => Author) author!: Author;
}

@Injectable()
class KeyGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    return context.switchToHttp().getRequest().headers['x-key'] === 'open';
  }
}

@Controller()
class ShelfController {
  constructor(
    private readonly db: DataSource,
    private readonly aggregations: AggregationService,
  ) {}

  @Get('books')
  @Filterable(Book)
  books(@Filter() filter: RequestFilter) {
    return this.db.manager.find(Book, { where: filter.where, order: { id: 'ASC' } });
  }

  @Get('pages')
  pages() {
    return this.aggregations.aggregate(Book, {
      aggregations: { pages: { type: 'sum', field: 'pages' } },
    });
  }

  @Get('exports')
  exports() {
    return { client: Object.keys(client).sort(), adapters: Object.keys(adapters).sort() };
  }
}

@Module({
  imports: [
    TypeOrmModule.forRoot({
      type: 'postgres',
      url: process.env.DATABASE_URL,
      poolSize: 1,
      entities: [Author, Book],
      synchronize: true,
    }),
    ComplexFilterModule.forRoot({
      resources: [Book, defineResource(Author, { exclude: ['email'] })],
      guards: [KeyGuard],
      explorer: { path: '/explore' },
    }),
  ],
  controllers: [ShelfController],
})
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  app.useGlobalPipes(
    new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }),
  );

  const { manager } = app.get(DataSource);
  await manager.insert(Author, [
    { id: 1, name: 'North', email: 'north@example.com' },
    { id: 2, name: 'South', email: 'south@example.com' },
  ]);
  await manager.insert(Book, [
    { id: 1, pages: 100, author: { id: 1 } },
    { id: 2, pages: 250, author: { id: 1 } },
    { id: 3, pages: 40, author: { id: 2 } },
  ]);

  await app.listen(0, '127.0.0.1');
  console.log(await app.getUrl());
}

void main();
