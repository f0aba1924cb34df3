import { defineResource, type ComplexFilterOptions } from 'nestjs-complex-filter';
import { databaseKind } from './database/kind.js';
import { Comment, Service, Tag, Team, Ticket, User } from './entities.js';

const EUROS = { style: 'currency', currency: 'EUR' } as const;

export const filterOptions = {
  naming: 'snake_case',
  explorer: { path: '/', authHeader: 'x-user-id' },
  resources: [
    Team,
    Comment,
    defineResource(Service, { lookup: 'name' }),
    defineResource(Tag, { lookup: 'name' }),
    defineResource(User, {
      lookup: { call: 'concat', args: [{ field: 'username' }, ' ', { field: 'job_title' }] },
    }),
    // Only PostgreSQL has a column type for durations.
    defineResource(Ticket, {
      search: ['title', 'description', 'service.name', 'tags.name'],
      durations: databaseKind === 'postgres' ? {} : { executionTime: 'seconds' },
      measures: {
        spend: { type: 'sum', field: 'cost' },
        urgent: {
          type: 'count',
          filter: {
            type: 'operator',
            data: { attribute: 'is_urgent', operator: '=', value: true },
          },
        },
        spend_per_urgent: {
          type: 'formula',
          expression: { call: 'divide', args: [{ field: 'spend' }, { field: 'urgent' }] },
        },
      },
      labels: {
        spend: { label: 'Spend', format: EUROS },
        urgent: { label: 'Urgent tickets' },
        spend_per_urgent: { label: 'Spend for each urgent ticket', format: EUROS },
      },
    }),
  ],
} satisfies ComplexFilterOptions;
