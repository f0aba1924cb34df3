import type { ResourceOptions } from 'nestjs-complex-filter';

const EUROS = { style: 'currency', currency: 'EUR' } as const;

export const ticketMeasures: ResourceOptions['measures'] = {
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
};

export const ticketLabels: ResourceOptions['labels'] = {
  state: { description: 'open, pending, resolved or closed' },
  cost: { description: 'In euros' },
  execution_time: { description: 'From creation to closing' },
  meta: { description: 'Has the keys channel, client.os and client.build' },
  spend: { label: 'Spend', description: 'The sum of the costs', format: EUROS },
  urgent: { label: 'Urgent tickets' },
  spend_per_urgent: { label: 'Spend for each urgent ticket', format: EUROS },
};
