import type { Table } from '@lib/core';

export interface ColumnStoreSettings {
  /** The tables whose requests it answers. Default: those of all resources. */
  readonly roots?: readonly Table[];
  readonly minRows?: number;
  readonly directory?: string;
  /** Bytes, or a size with its unit. */
  readonly memoryLimit?: number | string;
  readonly threads?: number;
  /** Whether requests read from the primary, where there are replicas. */
  readonly primary?: boolean;
  /** Milliseconds between two rounds of catching up and trimming. Absent for none. */
  readonly interval?: number;
  readonly inform: (message: string) => void;
  readonly warn: (message: string) => void;
}
