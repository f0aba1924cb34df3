import { describeExportHeap } from './export-heap.js';

describeExportHeap();
