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
  spend: { label: 'Spend', format: EUROS },
  urgent: { label: 'Urgent tickets' },
  spend_per_urgent: { label: 'Spend for each urgent ticket', format: EUROS },
};
