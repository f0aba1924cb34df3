import type {
  AggregationAnswer,
  BatchPart,
  GroupPage,
  ResourceDescription,
  RowsAnswer,
} from 'nestjs-complex-filter';
import { expectType } from './equal.js';

expectType<Extract<AggregationAnswer, { count: number }>, GroupPage>(true);

declare const rows: RowsAnswer;
export const parts: BatchPart[] = [
  { status: 200, data: rows },
  { status: 200, data: 'n\r\n480\r\n' },
];

expectType<ResourceDescription['rows' | 'searchable' | 'signed_in'], boolean>(true);
expectType<NonNullable<ResourceDescription['measures']>[number]['additive'], boolean>(true);
