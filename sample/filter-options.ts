import { defineResource, type ComplexFilterOptions } from 'nestjs-complex-filter';
import { databaseKind } from './database/kind.js';
import { Comment, Service, Tag, Team, Ticket, User } from './entities.js';
import { ticketLabels, ticketMeasures } from './measures.js';

export const filterOptions = {
  // The data is made up, so everyone may read it. Without this line a request needs a user.
  guards: [],
  naming: 'snake_case',
  explorer: { path: '/', authHeader: 'x-user-id' },
  resources: [
    Team,
    defineResource(Comment, {
      description: 'A note on a ticket, with the time that its author logged',
    }),
    defineResource(Service, { lookup: 'name' }),
    defineResource(Tag, { lookup: 'name' }),
    defineResource(User, {
      description: 'A member of the staff',
      lookup: { call: 'concat', args: [{ field: 'username' }, ' ', { field: 'job_title' }] },
    }),
    // Only PostgreSQL has a column type for durations.
    defineResource(Ticket, {
      description: 'A request for support',
      search: ['title', 'description', 'service.name', 'tags.name'],
      durations: databaseKind === 'postgres' ? {} : { executionTime: 'seconds' },
      measures: ticketMeasures,
      labels: ticketLabels,
      rollups: { daily: { time: 'created_at', keys: ['service', 'state'], values: ['cost'] } },
    }),
  ],
} satisfies ComplexFilterOptions;
