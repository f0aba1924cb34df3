import type { SqlFragment } from '../extend/fragment.js';
import type { Property } from '../model/schema.js';
import type { ExpressionNode } from '../parse/syntax.js';
import { canonical } from './names.js';

export interface ComputedProperty {
  readonly kind: 'computed';
  readonly definition: ExpressionNode | SqlFragment;
}

export interface Field {
  /** What clients call it. */
  readonly name: string;
  readonly property: Property | ComputedProperty;
}

/** A resource's fields. Clients know only their public names, and options also their properties. */
export class Fields {
  readonly list: Field[] = [];
  private readonly byName = new Map<string, Field>();
  private readonly byProperty = new Map<string, Field>();

  get properties(): Iterable<string> {
    return this.byProperty.keys();
  }

  add(propertyPath: string, field: Field): void {
    this.list.push(field);
    this.byName.set(canonical(field.name), field);
    this.byProperty.set(canonical(propertyPath), field);
  }

  get(name: string, byPropertyToo: boolean): Field | undefined {
    return this.byName.get(name) ?? (byPropertyToo ? this.byProperty.get(name) : undefined);
  }

  ofProperty(path: string): Field | undefined {
    return this.byProperty.get(canonical(path));
  }

  /** As an option names a field. */
  byAnyName(name: string): Field | undefined {
    return this.get(canonical(name), true);
  }

  /** The field of that name, or the fields of the embedded entity of that name. */
  named(name: string): Field[] {
    const exact = this.byAnyName(name);
    if (exact) return [exact];
    return [...this.byName, ...this.byProperty]
      .filter(([path]) => path.startsWith(`${canonical(name)}.`))
      .map(([, field]) => field);
  }
}
