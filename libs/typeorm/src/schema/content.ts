import * as core from '@lib/core';
import type { Quirks, Storage, ValueType } from '@lib/core';
import type { DataSource, EntityMetadata } from 'typeorm';
import { mayIgnoreCase } from '../drivers/collations.js';
import type { Driver } from '../drivers/driver.js';
import type { ColumnType } from './column-types.js';
import type { Constraints } from './constraints.js';
import type { Declaration, Declarations } from './declarations.js';
import type { ColumnMetadata } from './metadata.js';
import type { StoredForm } from './options.js';
import { type Content, declared } from './stored-forms.js';
import { transformed } from './transformers.js';

const { isOneOf } = core;

const ARRAY_ELEMENTS = [...core.TEXTS, ...core.NUMBERS, 'boolean', 'date'] as const;
const UUID_BYTES = 16;

const unusable = (reason: string): Content => ({ type: core.OPAQUE, unusable: reason });

/** Reads what the columns of one data source hold. */
export class ContentReader {
  private readonly known = new Map<ColumnMetadata, Content>();
  /** Of the columns that have none. */
  readonly zone: string;
  /** Of ISO text without an offset, which no driver reads. */
  private readonly textZone: string;

  constructor(
    private readonly dataSource: DataSource,
    private readonly declarations: Declarations,
    private readonly driver: Driver,
    zones: { readonly columns: string; readonly texts: string },
  ) {
    this.zone = core.Zone.named(zones.columns).name;
    this.textZone = core.Zone.named(zones.texts).name;
  }

  get constraints(): Constraints {
    return this.declarations.constraints;
  }

  distributionOf(entity: EntityMetadata): core.Distribution | undefined {
    return this.declarations.distributions.get(entity);
  }

  /** A join column that TypeORM made holds what the column that it refers to holds. */
  contentOf(column: ColumnMetadata): Content {
    if (column.isVirtual && column.referencedColumn) return this.contentOf(column.referencedColumn);
    return core.once(this.known, column, () => this.shownBy(column));
  }

  /** What it holds if a resource says that it is stored so. Nothing if its type rules that out. */
  declaredAs(column: ColumnMetadata, form: StoredForm): Content | undefined {
    return declared(form, this.storedIn(column), this.textZone);
  }

  /** TypeORM takes a row with a zero date of deletion for deleted, so that must not be null. */
  quirksOf(column: ColumnMetadata): Quirks {
    const quirks = this.declarations.quirks.get(column) ?? { equalsLoosely: mayIgnoreCase(column) };
    return column.isDeleteDate ? { ...quirks, zeroDates: false } : quirks;
  }

  collationsClash({ collation: one }: Quirks, { collation: other }: Quirks): boolean {
    return !!one && !!other && !!this.driver.collationsClash?.(one, other);
  }

  /** What it holds before any transformer. */
  storedIn(column: ColumnMetadata): Content {
    const declaration = this.declarationOf(column);
    if (!declaration.type) return unusable('its type is unknown; declare it with @Column');
    const name = this.nameOf(declaration);
    const { type, storedAs }: Partial<ColumnType> = this.driver.columnTypes[name] ?? {};
    if (!type) return unusable(`the type ${name} is not supported`);
    if (type.kind === 'enum' && !declaration.enum?.length) {
      return unusable('the enum does not list its members');
    }
    const element = refined(type, declaration);
    if (!declaration.isArray) return { type: element, storage: this.storage(storedAs) };
    const isPlain = !storedAs && isOneOf(type, ARRAY_ELEMENTS);
    return isPlain && this.driver.hasArrays
      ? { type: { kind: 'array', element } }
      : unusable(`an array of ${name} is not supported`);
  }

  private shownBy(column: ColumnMetadata): Content {
    const stored = this.storedIn(column);
    const declaration = this.declarationOf(column);
    const { transformer } = column;
    // A duration is what the database holds, however the entity shows it.
    if (isOneOf(stored.type, ['opaque', 'duration'])) return stored;
    const name = this.nameOf(declaration);
    const noUuid = unusable(`the type ${name} is not supported, except for a uuid`);
    if (!transformer) {
      return stored.storage?.as !== 'bytes' || Number(declaration.length) === UUID_BYTES
        ? stored
        : noUuid;
    }
    if (isOneOf(stored.type, ['json', 'array'])) {
      return unusable('its transformer cannot be applied to a part of a value');
    }
    return transformed(stored, transformer, this.driver.columnTypes[name].driverGives) ?? noUuid;
  }

  private storage(as: ColumnType['storedAs']): Storage | undefined {
    if (as === 'wall-clock') return { as, zone: this.zone };
    return as === 'flag' ? { as, yes: 'TRUE', no: 'FALSE', others: true } : as && { as };
  }

  private declarationOf(column: ColumnMetadata): Declaration {
    return this.declarations.types.get(column) ?? column;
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
  return unsigned && type.bits === 64 ? { ...core.DECIMAL, scale: 0 } : type;
}
