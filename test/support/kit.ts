import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { defineResource, type FilterTree, type ResourceOptions } from 'nestjs-complex-filter';
import { filterOptions } from '../../sample/filter-options.js';
import { helpdeskData } from './index.js';

export const PLATFORMS = [
  ['Express', () => new ExpressAdapter()],
  ['Fastify', () => new FastifyAdapter()],
] as const;

// The expected values are worked out from these rows in plain JavaScript.
export const tickets = helpdeskData.ticket.filter((ticket) => !ticket.deleted_at);
export const comments = helpdeskData.comment.filter((comment) => !comment.deleted_at);
export const rowOf = (table: string, id: unknown) =>
  helpdeskData[table].find((row) => row.id === id);
export const countOf = (passes: (ticket: any) => unknown) => tickets.filter(passes).length;
export const idsOf = (rows: any[]) => rows.map(({ id }) => id).sort((a, b) => a - b);

export const COUNT = { aggregations: { n: { type: 'count' } } };

export const where = (attribute: string, operator: string, ...value: unknown[]): FilterTree => ({
  type: 'operator',
  data: { attribute, operator, ...(value.length && { value: value[0] }) },
});

/** The sample's resources, with more options on some of them. */
export function resourcesWith(...changes: [entity: any, options: ResourceOptions<any>][]) {
  return filterOptions.resources.map((resource: any) => {
    const { entity = resource, options = {} } = resource;
    return defineResource(entity, { ...options, ...new Map(changes).get(entity) });
  });
}
