import { type Column, DECIMAL, isOneOf, NUMBERS, OPAQUE, TEXTS, type ValueType } from '@lib/core';
import type { DataSource } from 'typeorm';
import type { Driver } from '../drivers/driver.js';
import { codecOf } from './codec.js';
import type { ColumnType } from './column-types.js';
import type { Declaration, Declarations } from './declarations.js';
import type { ColumnMetadata } from './metadata.js';

/** What a column holds. */
export interface Content extends Pick<Column, 'type' | 'storage'> {
  readonly unusable?: string;
}

const ARRAY_ELEMENTS = [...TEXTS, ...NUMBERS, 'boolean', 'date'] as const;

const unusable = (reason: string): Content => ({ type: OPAQUE, unusable: reason });

/** Reads what the columns of one data source hold. */
export class ContentReader {
  private readonly known = new Map<ColumnMetadata, Content>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly declarations: Declarations,
    private readonly driver: Driver,
    private readonly storedTimezone: string,
  ) {}

  /** A join column that TypeORM made holds what the column that it refers to holds. */
  contentOf(column: ColumnMetadata): Content {
    if (column.isVirtual && column.referencedColumn) return this.contentOf(column.referencedColumn);
    const content = this.known.get(column) ?? transformed(this.storedIn(column), column);
    this.known.set(column, content);
    return content;
  }

  /** What it holds before any transformer. */
  storedIn(column: ColumnMetadata): Content {
    const declared: Declaration = this.declarations.get(column) ?? column;
    if (!declared.type) return unusable('its type is unknown; declare it with @Column');
    const name = this.nameOf(declared);
    const { type, storedAs }: Partial<ColumnType> = this.driver.columnTypes[name] ?? {};
    if (!type) return unusable(`the type ${name} is not supported`);
    if (type.kind === 'enum' && !declared.enum?.length)
      return unusable('the enum does not list its members');
    const element = refined(type, declared);
    if (!declared.isArray) {
      const zone = this.storedTimezone;
      return {
        type: element,
        storage: storedAs === 'wall-clock' ? { as: storedAs, zone } : storedAs && { as: storedAs },
      };
    }
    const isPlain = !storedAs && isOneOf(type, ARRAY_ELEMENTS);
    return isPlain && this.driver.hasArrays
      ? { type: { kind: 'array', element } }
      : unusable(`an array of ${name} is not supported`);
  }

  private nameOf({ type }: Declaration): string {
    if (type === Boolean) return 'boolean';
    return typeof type === 'string' && type in this.driver.columnTypes
      ? type
      : this.dataSource.driver.normalizeType({ type });
  }
}

function refined(type: ValueType, { enum: members, scale, unsigned }: Declaration): ValueType {
  if (type.kind === 'enum') return { ...type, members };
  if (type.kind === 'decimal') return { ...type, scale: scale ?? undefined };
  // Half of its values are past the largest integer.
  return unsigned && type.bits === 64 ? { ...DECIMAL, scale: 0 } : type;
}

/** A duration is what the database holds, however the entity shows it. */
function transformed(content: Content, { transformer }: ColumnMetadata): Content {
  const { type } = content;
  if (!transformer || isOneOf(type, ['opaque', 'duration'])) return content;
  if (isOneOf(type, ['json', 'array']))
    return unusable('its transformer cannot be applied to a part of a value');
  const codec = codecOf(transformer, type);
  return codec ? { ...content, type: { ...type, codec } } : content;
}
