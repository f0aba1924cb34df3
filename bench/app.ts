import 'reflect-metadata';
import { type INestApplication, Module, type Type } from '@nestjs/common';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  ComplexFilterModule,
  type ComplexFilterOptions,
  defineResource,
  type ResourceOptions,
} from 'nestjs-complex-filter';
import { Comment, entities, Service, Tag, Team, Ticket, User } from '../sample/entities.js';
import { SignInGuard } from '../sample/sign-in.guard.js';
import { where } from './questions.js';

/** The sample's entities. Whoever signs in sees only the tickets of their team's services. */
export function createApp(
  url: string,
  controllers: Type[] = [],
  resource: ResourceOptions = {},
  settings: ComplexFilterOptions = {},
  comments: ResourceOptions = {},
): Promise<INestApplication> {
  const tickets = defineResource(Ticket, {
    ...resource,
    scope: ({ userId }) => (userId ? where('service.team.members', '=', userId) : true),
  });

  @Module({
    imports: [
      TypeOrmModule.forRoot({ type: 'postgres', url, entities }),
      ComplexFilterModule.forRoot({
        foldInterval: false,
        ...settings,
        guards: [],
        naming: 'snake_case',
        resources: [tickets, defineResource(Comment, comments), Service, Tag, Team, User],
      }),
    ],
    providers: [{ provide: APP_GUARD, useClass: SignInGuard }],
    controllers,
  })
  class BenchModule {}

  return NestFactory.create(BenchModule, { logger: ['error'] });
}
