import { condition } from '../../../client/src/tree.js';
import { button, h, input, select, type Choice } from '../dom.js';
import { pathOf, type Rule } from '../model/exploration.js';
import { inputCount, splitList, takesList } from '../model/operators.js';
import type { Question } from '../model/question.js';
import { SUGGESTIONS } from '../model/related-labels.js';
import { asText, NAMED_PARTS } from '../model/value-text.js';
import { Combobox } from './combobox.js';
import type { Editing } from './context.js';
import { ranked } from './field-search.js';

interface Suggestion {
  value: string;
  count?: number;
}

const TYPING_PAUSE = 150;
const DAY = /^($|\d{4}-\d\d-\d\d$)/;
const LOOKS_LIKE_KEYS = /^(\s*(\d+|[\da-f-]{36})\s*,?)+$/i;

/** The controls for a rule's values. */
export function valueInputs(editing: Editing, rule: Rule): HTMLElement[] {
  if (takesList(rule.operator)) return [listInput(editing, rule)];
  const count = inputCount(rule.operator);
  return Array.from({ length: count }, (_, index) => singleInput(editing, rule, index));
}

function singleInput({ question, edited }: Editing, rule: Rule, index: number): HTMLElement {
  const label = index === 0 ? 'Value' : 'Upper value';
  const value = rule.values[index] ?? '';
  const set = (text: string) => {
    rule.values[index] = text;
    edited();
  };

  const all = allValues(question, rule);
  if (all && (rule.suffix || rule.operator === '=' || rule.operator === '!=')) {
    const choices = all.map((item): Choice => [item, question.ruleValueText(item, rule)]);
    const list = select(label, [['', 'choose…'], ...choices], value, set);
    return Object.assign(list, { required: true });
  }
  if (question.schema.valueOf(rule).type === 'date' && DAY.test(value)) {
    return input(label, { type: 'date', value, required: true }, (element) => set(element.value));
  }
  const text = value && question.namesRows(rule) ? question.ruleValueText(value, rule) : value;
  return suggestingBox(question, rule, { label, text, pick: set, type: set }).element;
}

/** The chosen values, each with a button that removes it, and a box that adds more. */
function listInput({ question, edited }: Editing, rule: Rule): HTMLElement {
  const chosen = h('span', { className: 'chosen' });
  const add = (values: string[]) => set([...new Set([...rule.values, ...values])]);
  const box = suggestingBox(question, rule, {
    label: 'Value',
    text: '',
    pick: (value) => add([value]),
    type: (text) => add(splitList(text)),
  });

  function set(values: Rule['values']) {
    rule.values = values;
    draw();
    edited();
  }
  function draw() {
    const tokens = rule.values.map((value) => {
      const text = question.ruleValueText(value, rule);
      const remove = () => {
        set(rule.values.filter((other) => other !== value));
        box.input.focus();
      };
      return button(`${text} ×`, remove, { className: 'token', ariaLabel: `Remove ${text}` });
    });
    chosen.replaceChildren(...tokens);
    box.clear();
    box.input.required = tokens.length === 0;
  }
  draw();
  return h('div', { className: 'list-input' }, chosen, box.element);
}

interface BoxSettings {
  label: string;
  text: string;
  pick: (value: string) => void;
  type: (text: string) => void;
}

function suggestingBox(question: Question, rule: Rule, { label, text, pick, type }: BoxSettings) {
  // Where values are shown by name, the name that was typed is not itself a value.
  const byName = question.namesRows(rule) || Boolean(NAMED_PARTS[rule.suffix ?? '']);
  return new Combobox({
    label,
    text,
    required: true,
    placeholder: question.schema.valueOf(rule).type === 'duration' ? 'seconds or PT2H' : 'value',
    delay: TYPING_PAUSE,
    acceptText: type,
    prefersOption: (typed) => byName && !LOOKS_LIKE_KEYS.test(typed),
    optionsFor: async (typed) =>
      (await suggestions(question, rule, typed.trim())).map(({ value, count }) => ({
        label: question.ruleValueText(value, rule),
        hint: count?.toLocaleString(),
        pick: () => pick(value),
      })),
  });
}

/** Every value that the field can have, where they are few and known. */
function allValues({ schema }: Question, rule: Rule): string[] | undefined {
  const { type, members } = schema.valueOf(rule);
  const part = NAMED_PARTS[rule.suffix ?? ''];
  if (part) return Array.from({ length: part.count }, (_, index) => String(index + 1));
  return type === 'boolean' ? ['true', 'false'] : members?.map(String);
}

async function suggestions(question: Question, rule: Rule, typed: string): Promise<Suggestion[]> {
  const { schema, catalog, labels } = question;
  const closest = (values: string[]) =>
    ranked(values, typed, (value) => [question.ruleValueText(value, rule)]);
  const asSuggestions = (values: Iterable<string>) => [...values].map((value) => ({ value }));
  if (question.namesRows(rule)) {
    const found = await labels.search(rule.path, typed);
    return asSuggestions(new Set([...closest(found), ...found]));
  }
  const all = allValues(question, rule);
  if (all) return asSuggestions(closest(all));

  const { type = '', uses, isRelation } = schema.valueOf(rule);
  const isKeyInJson =
    type === 'json' && rule.path.split('.').length > schema.walk(rule.path).length;
  if (isRelation || !uses.includes('group') || !(type === 'text' || isKeyInJson)) return [];
  const path = pathOf(rule);
  const rows = await catalog.api.aggregate(schema.resource, {
    aggregations: { _rows: { type: 'count' } },
    group_by: [path],
    filters: typed ? condition(path, '*', typed) : condition(path, 'is_null', false),
    limit: SUGGESTIONS,
  });
  return rows
    .filter((row) => row[path] !== '')
    .map((row) => ({ value: asText(row[path]), count: row._rows as number }));
}
