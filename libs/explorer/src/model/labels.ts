import type { FieldRef, Measure, RuleGroup } from './exploration.js';
import { givenValues, isFinished } from './filter-tree.js';
import { operatorLabel } from './operators.js';

export const words = (name: string) =>
  name.replace(/(?<=[a-z])[A-Z]/g, (c) => ` ${c.toLowerCase()}`).replace(/[_-]+/g, ' ');
export const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function fieldLabel({ path, suffix }: FieldRef): string {
  const label = path.split('.').map(words).join(' › ');
  return suffix ? `${label} (${words(suffix.replace('trunc__', ''))})` : label;
}

export const measureLabel = (measure: Measure) =>
  measure.path ? `${words(measure.type)} of ${fieldLabel(measure)}` : 'count';

export function filterLabel({ join, items }: RuleGroup): string {
  const parts = items.map((item) => {
    if ('items' in item) return filterLabel(item).replace(/.+/s, '($&)');
    if (!isFinished(item)) return '';
    return `${fieldLabel(item)} ${operatorLabel(item.operator)} ${givenValues(item).join(' and ')}`.trim();
  });
  return parts.filter(Boolean).join(` ${join} `);
}
