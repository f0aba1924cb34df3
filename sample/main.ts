import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AppModule } from './app.module.js';
import { configure } from './configure.js';

const app = await NestFactory.create<NestExpressApplication>(AppModule, {
  rawBody: true,
  logger: ['warn', 'error'],
});
configure(app);
await app.listen(process.env.PORT || 3000, '127.0.0.1');

const url = await app.getUrl();
console.log(`The help desk is running. Explore it at ${url}/, read ${url}/docs, or try:

  curl ${url}/aggregation/ticket -H 'content-type: application/json' \\
    -d '{"aggregations": {"tickets": {"type": "count"}}, "group_by": "service.name",
         "order_by": "-tickets", "limit": {"limit": 2, "show_other": true}}'
`);
