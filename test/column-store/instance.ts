// An application in a process of its own, to be killed. It says when it has started, and when its
// copy is ready.
import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ColumnStoreService, ComplexFilterModule } from 'nestjs-complex-filter';
import { Sale, Shop } from '../rollups/entities.js';

const [url, directory] = process.argv.slice(2);
const entities = [Shop, Sale];
const imports = [
  TypeOrmModule.forRoot({ type: 'postgres', url, entities }),
  ComplexFilterModule.forRoot({ resources: entities, columnStore: { directory }, foldInterval: 5 }),
];
const app = await NestFactory.createApplicationContext(
  { module: class Instance {}, imports },
  { logger: false },
);
process.on('disconnect', () => process.exit());
process.send!('started');
await app.get(ColumnStoreService).ready();
process.send!('ready');
