import { button, h, select, type Choice } from '../dom.js';
import type { Rule } from '../model/exploration.js';
import { inputCount, takesKey, takesList } from '../model/operators.js';
import { RELATIVE } from '../model/periods.js';
import type { Question } from '../model/question.js';
import { beginsWith } from '../model/ranking.js';
import { allValues, suggestions } from '../model/suggestions.js';
import { asSent, asTyped, listIn, valueTypeOf } from '../model/typed-values.js';
import { Combobox, type Option } from './combobox.js';
import type { Editing } from './context.js';
import { dayInput, periodInputs } from './date-inputs.js';

const TYPING_PAUSE = 150;
const DAY = /^($|\d{4}-\d\d-\d\d$)/;
const LOOKS_LIKE_KEYS = /^(\s*(\d+|[\da-f-]{36})\s*,?)+$/i;

/** The controls for a rule's values. */
export function valueInputs(editing: Editing, rule: Rule): HTMLElement[] {
  if (RELATIVE.has(rule.operator)) return periodInputs(rule, editing.edited);
  if (takesList(rule.operator)) return [listInput(editing, rule)];
  const count = inputCount(rule.operator);
  return Array.from({ length: count }, (_, index) => singleInput(editing, rule, index));
}

/**
 * Says that a box has given its value. That can take a request, and the editor may have been drawn
 * again meanwhile, with a new box that is still empty.
 */
function announce({ edited, reshaped }: Editing, box: Combobox) {
  edited();
  // A box that is being replaced loses the focus while it is still in the page.
  queueMicrotask(() => box.element.isConnected || reshaped());
}

function singleInput(editing: Editing, rule: Rule, index: number): HTMLElement {
  const { question } = editing;
  const label = index === 0 ? 'Value' : 'Upper value';
  const value = rule.values[index] ?? '';
  const type = valueTypeOf(question, rule);
  const choose = (chosen: string) => {
    rule.values[index] = chosen;
    editing.edited();
  };

  const all = allValues(question, rule);
  if (all && (rule.suffix || rule.operator === '=' || rule.operator === '!=')) {
    const choices = all.map((item): Choice => [item, question.ruleValueText(item, rule)]);
    const list = select(label, [['', 'choose…'], ...choices], value, choose);
    return Object.assign(list, { required: true });
  }
  if (type === 'date' && DAY.test(value)) {
    return Object.assign(dayInput(label, value, choose), { required: true });
  }

  const textOf = (shown: string) =>
    shown && (question.namesRows(rule) || type === 'duration')
      ? question.ruleValueText(shown, rule)
      : asTyped(shown, type);
  const set = (given: string) => {
    rule.values[index] = given;
    announce(editing, box);
  };
  const box = suggestingBox(question, rule, {
    label,
    text: textOf(value),
    pick: set,
    emptied: () => set(''),
    type(text) {
      // The box shows how the text was read.
      box.show(textOf(asSent(text, type)));
      set(asSent(text, type));
    },
  });
  return box.element;
}

/** The chosen values, each with a button that removes it, and a box that adds more. */
function listInput(editing: Editing, rule: Rule): HTMLElement {
  const { question } = editing;
  const chosen = h('span', { className: 'chosen' });
  const add = (values: string[]) => set([...new Set([...rule.values, ...values])]);
  const box = suggestingBox(question, rule, {
    label: 'Value',
    text: '',
    pick(value) {
      box.show('');
      add([value]);
    },
    type(text) {
      box.show('');
      if (text.trim()) void listIn(question, rule, text).then(add, () => add([text]));
    },
  });

  function set(values: Rule['values']) {
    rule.values = values;
    draw();
    announce(editing, box);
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
  emptied?: () => void;
}

function suggestingBox(question: Question, rule: Rule, settings: BoxSettings): Combobox {
  const { label, text, pick, type, emptied } = settings;
  const valueType = valueTypeOf(question, rule);
  // Where values are shown by name, the name that was typed is not itself a value.
  const byName = question.namesRows(rule) || Boolean(allValues(question, rule));
  const isWholeText = valueType === 'text' && takesKey(rule.operator);

  /**
   * Enter takes the first option. For a text that is a value which begins as typed, so that `ope`
   * gives `open`. If there is none it is the text itself, and not a value that merely contains it.
   */
  function withTyped(options: Option[], typed: string): Option[] {
    if (!isWholeText || !typed.trim() || options[0]?.label === typed.trim()) return options;
    const beginning = options.filter((option) => beginsWith(option.label, typed));
    const own = { label: `“${typed}”`, hint: 'as typed', pick: () => type(typed) };
    return [...new Set([...beginning, own, ...options])];
  }
  async function optionsFor(typed: string): Promise<Option[]> {
    const options = (await suggestions(question, rule, typed.trim())).map(({ value, count }) => ({
      label: question.ruleValueText(value, rule),
      hint: count?.toLocaleString(),
      pick: () => pick(value),
    }));
    return withTyped(options, typed);
  }

  return new Combobox({
    label,
    text,
    required: true,
    placeholder: valueType === 'duration' ? 'such as 2h 30m' : 'value',
    delay: TYPING_PAUSE,
    acceptText: type,
    emptied,
    prefersOption: (typed) =>
      isWholeText || (byName && takesKey(rule.operator) && !LOOKS_LIKE_KEYS.test(typed)),
    optionsFor,
  });
}
