import type { RowsAnswer, RowsRequest } from '@lib/core';
import { secondsText } from './amounts.js';
import type { Catalog } from './catalog.js';
import {
  isGroup,
  isRule,
  rulesOf,
  type Exploration,
  type FieldRef,
  type FilterItem,
  type Measure,
  type Rule,
} from './exploration.js';
import { givenValues, isFinished, quantifiedRelation } from './filter-tree.js';
import {
  isOrdering,
  NEGATED,
  operatorLabel,
  takesKey,
  takesRange,
  takesText,
} from './operators.js';
import { matchPaths } from './other-resources.js';
import { periodText, RELATIVE } from './periods.js';
import { RelatedLabels } from './related-labels.js';
import { Schema } from './schema.js';
import { valueText } from './value-text.js';
import { fieldLabel } from './wording.js';

const QUANTIFIERS = { some: 'any of', every: 'each of', none: 'none of' };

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
    const { resource, measures, keys, filter, timeline } = this.exploration;
    const { catalog } = this;
    const rules = rulesOf(filter);
    const { fields } = await catalog.load(resource);
    const currencies = fields.flatMap(({ currency }) => currency ?? []);
    await Promise.all([
      catalog.loadNeighbours(resource),
      ...[...keys, ...rules].map(({ path }) => catalog.loadAlong(resource, path)),
      catalog.loadAlong(resource, timeline?.at ?? ''),
      ...currencies.map((path) => catalog.loadAlong(resource, path)),
      ...measures.map((measure) => this.loadMeasure(measure)),
    ]);
    matchPaths(this.exploration, this.schema);
    const naming = rules.filter((rule) => this.namesRows(rule));
    await Promise.all(naming.map((rule) => this.labels.load(rule.path, givenValues(rule))));
  }

  private async loadMeasure(measure: Measure): Promise<void> {
    const own = this.schema.of(measure);
    const loadAlong = (path: string) => this.catalog.loadAlong(own.resource, path);
    await Promise.all([measure.path, ...Object.values(measure.paths ?? {})].map(loadAlong));
    const { currency } = own.namedMeasure(measure) ?? own.valueOf(measure);
    if (currency) await loadAlong(currency);
  }

  /** Asks for rows, and for the labels of the related rows that they and their facets name. */
  async rows(rows: RowsRequest, signal: AbortSignal): Promise<RowsAnswer> {
    const { resource, description } = this.schema;
    const answer = await this.catalog.api.send<RowsAnswer>({ resource, rows }, signal);
    const loading = description.relations.map(({ name, many }) => {
      const inRows = many ? [] : answer.results.map((row) => row[name] ?? null);
      const inFacet = (answer.facets?.[name] ?? []).map(({ value }) => value);
      return this.labels.load(name, [...inRows, ...inFacet]);
    });
    await Promise.all(loading);
    signal.throwIfAborted();
    return answer;
  }

  /** Whether a rule's values are the keys of related rows. */
  namesRows(rule: Rule): boolean {
    return Boolean(this.schema.valueOf(rule).isRelation) && takesKey(rule.operator);
  }

  keyText(value: unknown, key: FieldRef): string {
    return valueText(value, key, this.schema.valueOf(key).isRelation ? this.labels : undefined);
  }

  ruleValueText(value: unknown, rule: Rule): string {
    const isDuration = this.schema.valueOf(rule).type === 'duration' && !takesText(rule.operator);
    if (isDuration && /^\d+(\.\d+)?$/.test(String(value))) return secondsText(Number(value));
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
    // "Each of tags is not bug" is plainer as "none of tags is bug".
    const negated = item.quantifier === 'every' && NEGATED.get(item.operator);
    if (negated && quantifiedRelation(item, this.schema)) {
      return this.describe({ ...item, quantifier: 'none', operator: negated });
    }

    const values = RELATIVE.has(item.operator)
      ? periodText(item)
      : givenValues(item)
          .map((value) => this.ruleValueText(value, item))
          .join(takesRange(item.operator) ? ' and ' : ', ');
    const text = `${this.ruleFieldLabel(item)} ${operatorLabel(item.operator)} ${values}`.trim();
    const relation = item.operator !== 'all_of' && quantifiedRelation(item, this.schema);
    if (!relation || !item.quantifier) return text;
    const orNone = `, or there are no ${fieldLabel({ path: relation }, this.schema)}`;
    return `${QUANTIFIERS[item.quantifier]} ${text}${item.quantifier === 'every' ? orNone : ''}`;
  }
}
