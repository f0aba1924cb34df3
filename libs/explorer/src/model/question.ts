import type { Catalog } from './catalog.js';
import {
  isGroup,
  isRule,
  rulesOf,
  type Exploration,
  type FieldRef,
  type FilterItem,
  type Rule,
} from './exploration.js';
import { givenValues, isFinished, quantifiedRelation } from './filter-tree.js';
import { isOrdering, operatorLabel, takesKey, takesRange } from './operators.js';
import { RelatedLabels } from './related-labels.js';
import { Schema } from './schema.js';
import { valueText } from './value-text.js';
import { fieldLabel } from './wording.js';

export const QUANTIFIER_LABELS = { some: 'any of', every: 'all of', none: 'none of' };

/** An exploration, with what is needed to send it and to put it into words. */
export class Question {
  readonly schema: Schema;
  readonly labels: RelatedLabels;

  constructor(
    readonly exploration: Exploration,
    readonly catalog: Catalog,
  ) {
    this.schema = new Schema(catalog, exploration.resource);
    this.labels = new RelatedLabels(this.schema);
  }

  /** Fetches the descriptions along its paths, and the labels of the rows that its rules name. */
  async load(): Promise<void> {
    const { resource, measures, keys, filter } = this.exploration;
    const rules = rulesOf(filter);
    await this.catalog.load(resource);
    await Promise.all([
      this.catalog.loadNeighbours(resource),
      ...[...measures, ...keys, ...rules].map(({ path }) => this.catalog.loadAlong(resource, path)),
    ]);
    const naming = rules.filter((rule) => this.namesRows(rule));
    await Promise.all(naming.map((rule) => this.labels.load(rule.path, givenValues(rule))));
  }

  /** Whether a rule's values are the keys of related rows. */
  namesRows(rule: Rule): boolean {
    return Boolean(this.schema.valueOf(rule).isRelation) && takesKey(rule.operator);
  }

  keyText(value: unknown, key: FieldRef): string {
    return valueText(value, key, this.schema.valueOf(key).isRelation ? this.labels : undefined);
  }

  ruleValueText(value: unknown, rule: Rule): string {
    return valueText(value, rule, this.namesRows(rule) ? this.labels : undefined);
  }

  /** A relation that is ordered without the suffix `pk` is compared by its lookup. */
  ruleFieldLabel(rule: Rule): string {
    const byName = !rule.suffix && isOrdering(rule.operator) && this.schema.behind(rule.path);
    return fieldLabel(rule, this.schema) + (byName ? ' (name)' : '');
  }

  /** A part of the filter in words, or nothing while it lacks a value. */
  describe(item: FilterItem): string {
    if (isGroup(item)) {
      const parts = item.items.map((member) => this.describe(member)).filter(Boolean);
      return parts.length > 1 ? `(${parts.join(` ${item.join} `)})` : (parts[0] ?? '');
    }
    if (!isRule(item)) return item.label;
    if (!isFinished(item)) return '';
    const values = givenValues(item).map((value) => this.ruleValueText(value, item));
    const parts = [
      item.quantifier &&
        quantifiedRelation(item, this.schema) &&
        QUANTIFIER_LABELS[item.quantifier],
      this.ruleFieldLabel(item),
      operatorLabel(item.operator),
      values.join(takesRange(item.operator) ? ' and ' : ', '),
    ];
    return parts.filter(Boolean).join(' ');
  }
}
