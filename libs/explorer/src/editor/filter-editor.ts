import { h, input, select, type Choice } from '../dom.js';
import { membersOf, type Value } from '../model/catalog.js';
import type { FieldRef, Rule, RuleGroup } from '../model/exploration.js';
import { inputCount, operatorLabel, takesList, withNotNull } from '../model/operators.js';
import { addButton, line, removeButton, type Editing } from './context.js';
import { fieldAt, fieldPicker } from './field-picker.js';

const JOINS: Choice[] = [
  ['and', 'Match all'],
  ['or', 'Match any'],
];

export function filterEditor(editing: Editing, group: RuleGroup, parent?: RuleGroup): HTMLElement {
  const join = select('Match', JOINS, group.join, (value) => {
    group.join = value as RuleGroup['join'];
    editing.edited();
  });
  const heading = line(
    'Group',
    [join],
    parent && removeButton(editing, 'group', parent.items, group),
  );
  const subgroup = (): RuleGroup => ({
    join: group.join === 'and' ? 'or' : 'and',
    items: [firstRule(editing)],
  });

  return h(
    'div',
    { className: parent ? 'rules nested' : 'rules' },
    (parent || group.items.length > 1) && heading,
    ...group.items.map((item) =>
      'items' in item ? filterEditor(editing, item, group) : ruleEditor(editing, item, group),
    ),
    h(
      'div',
      {},
      addButton(editing, 'condition', group.items, () => firstRule(editing)),
      addButton(editing, 'group', group.items, subgroup),
    ),
  );
}

const ruleOn = (field: FieldRef): Rule => ({
  suffix: undefined,
  ...field,
  operator: '=',
  values: [],
});

function firstRule({ catalog, exploration }: Editing): Rule {
  const member = membersOf(catalog.get(exploration.resource)).find(({ uses }) =>
    uses.includes('filter'),
  );
  return ruleOn(fieldAt(member?.name ?? '', member, 'filter'));
}

function ruleEditor(editing: Editing, rule: Rule, group: RuleGroup): HTMLElement {
  const valueOf = (field: FieldRef) => editing.catalog.valueOf(editing.exploration.resource, field);
  const value = valueOf(rule);
  const change = (changes: Partial<Rule>) => {
    Object.assign(rule, changes);
    editing.reshaped();
  };
  const pick = (field: FieldRef) =>
    change({ ...ruleOn(field), operator: valueOf(field).operators[0] ?? '=' });

  const operators = withNotNull(value.operators).map((operator): Choice => [
    operator,
    operatorLabel(operator),
  ]);
  const controls = [
    ...fieldPicker(editing, rule, 'filter', pick),
    select('Operator', operators, rule.operator, (operator) => change({ operator })),
    ...Array.from({ length: inputCount(rule.operator) }, (_, index) =>
      valueInput(editing, rule, index, value),
    ),
  ];
  return line('Condition', controls, removeButton(editing, 'condition', group.items, rule));
}

function valueInput(
  editing: Editing,
  rule: Rule,
  index: number,
  { type, members }: Value,
): HTMLElement {
  const label = index === 0 ? 'Value' : 'Upper value';
  const value = rule.values[index] ?? '';
  const set = (text: string) => {
    rule.values[index] = text;
    editing.edited();
  };

  const options = type === 'boolean' ? ['true', 'false'] : members?.map(String);
  if (options && (rule.operator === '=' || rule.operator === '!=')) {
    const choices: Choice[] = [
      ['', 'choose…'],
      ...options.map((option): Choice => [option, option]),
    ];
    return Object.assign(select(label, choices, value, set), { required: true });
  }
  const list = takesList(rule.operator);
  const kind = type === 'date' && !list && /^($|\d{4}-\d\d-\d\d$)/.test(value) ? 'date' : 'text';
  const placeholder = list ? 'a, b, c' : type === 'duration' ? 'seconds or PT2H' : 'value';
  return input(label, { type: kind, value, placeholder, required: true }, (element) =>
    set(element.value),
  );
}
