import { h, select, type Choice } from '../dom.js';
import { membersOf } from '../model/catalog.js';
import { categories } from '../model/defaults.js';
import {
  isGroup,
  isRule,
  type FieldRef,
  type FilterItem,
  type Quantifier,
  type Rule,
  type RuleGroup,
} from '../model/exploration.js';
import { quantifiedRelation } from '../model/filter-tree.js';
import {
  inputCount,
  isOrdering,
  NEGATED,
  operatorLabel,
  takesKey,
  takesList,
} from '../model/operators.js';
import { RELATIVE } from '../model/periods.js';
import type { Schema } from '../model/schema.js';
import { addButton, line, removeButton, removeFrom, type Editing } from './context.js';
import { fieldAt, fieldPicker } from './field-picker.js';
import { valueInputs } from './value-input.js';

const JOINS: Choice[] = [
  ['and', 'Match all'],
  ['or', 'Match any'],
];
const QUANTIFIERS: Choice[] = [
  ['some', 'any of'],
  ['none', 'none of'],
  ['every', 'each, if there are any, of'],
  ['', 'the same'],
];
const ABOUT_QUANTIFIERS =
  'Which related rows must pass. ' +
  '"The same" is the one related row that the keys and other such conditions are about.';

export function filterEditor(editing: Editing, group: RuleGroup, parent?: RuleGroup): HTMLElement {
  const join = select('Match', JOINS, group.join, (value) => {
    group.join = value as RuleGroup['join'];
    editing.edited();
  });
  const remove = parent && removeButton('group', removeFrom(parent.items, group, editing));
  const add = (wrap: (rule: Rule) => FilterItem) => () => {
    const rule = firstRule(editing.question.schema);
    group.items.push(wrap(rule));
    editing.reshaped(rule);
  };
  const inSubgroup = (rule: Rule): RuleGroup => ({
    join: group.join === 'and' ? 'or' : 'and',
    items: [rule],
  });

  return h(
    'div',
    { className: parent ? 'rules nested' : 'rules' },
    (parent || group.items.length > 1) && line('Group', group, [join], remove),
    ...group.items.map((item) => itemEditor(editing, item, group)),
    h(
      'div',
      {},
      addButton(
        'condition',
        add((rule) => rule),
      ),
      addButton('group', add(inSubgroup)),
    ),
  );
}

function itemEditor(editing: Editing, item: FilterItem, group: RuleGroup): HTMLElement {
  if (isGroup(item)) return filterEditor(editing, item, group);
  const controls = isRule(item)
    ? ruleControls(editing, item)
    : [h('p', { className: 'selection' }, item.label)];
  const remove = removeButton('condition', removeFrom(group.items, item, editing));
  return line('Condition', item, controls, remove);
}

const ruleOn = (field: FieldRef, schema: Schema): Rule => ({
  suffix: undefined,
  ...field,
  operator: schema.valueOf(field).operators[0] ?? '=',
  values: [],
  quantifier: schema.toManyPrefix(field) ? 'some' : undefined,
});

function firstRule(schema: Schema): Rule {
  const likely = categories(schema).flatMap(({ path }) => schema.memberAt(path) ?? []);
  const member = [...likely, ...membersOf(schema.description)].find(({ uses }) =>
    uses.includes('filter'),
  );
  return ruleOn(fieldAt(member?.name ?? '', member, 'filter'), schema);
}

function ruleControls(editing: Editing, rule: Rule): HTMLElement[] {
  const { question } = editing;
  const { schema } = question;
  const change = (changes: Partial<Rule>) => {
    Object.assign(rule, changes);
    editing.reshaped();
  };

  const quantifier = select('Which', QUANTIFIERS, rule.quantifier ?? '', (value) =>
    change({ quantifier: (value || undefined) as Quantifier | undefined }),
  );
  quantifier.title = ABOUT_QUANTIFIERS;
  // A quantifier tests a related row's own fields, and its lookup is not one of them.
  const readsLookup = (operator: string) =>
    schema.valueOf(rule).isRelation &&
    inputCount(operator) > 0 &&
    !takesKey(operator) &&
    !(isOrdering(operator) && (rule.suffix === 'pk' || operator !== rule.operator));
  const isAtToMany = schema.toManyPrefix(rule) === rule.path;
  quantifier.disabled = isAtToMany && Boolean(readsLookup(rule.operator));
  const operators = operatorsOf(rule, schema)
    .filter((name) => name === rule.operator || !(isAtToMany && readsLookup(name)))
    .map((name): Choice => [name, operatorLabel(name)]);

  return [
    ...(quantifiedRelation(rule, schema) && rule.operator !== 'all_of' ? [quantifier] : []),
    ...fieldPicker({
      schema,
      field: rule,
      use: 'filter',
      text: schema.valueOf(rule).isRelation ? question.ruleFieldLabel(rule) : undefined,
      pick: (field) => change(ruleOn(field, schema)),
    }),
    select('Operator', operators, rule.operator, (name) =>
      change(withOperator(rule, name, schema)),
    ),
    ...valueInputs(editing, rule),
  ];
}

/** The server's operators for a field, each followed by those that the page builds from it. */
function operatorsOf(rule: Rule, schema: Schema): string[] {
  const { operators, type } = schema.valueOf(rule);
  const builtFrom: Record<string, string[] | undefined> = {
    is_null: ['not_null'],
    in: schema.toManyPrefix(rule) ? ['all_of'] : [],
    between: type === 'date' ? [...RELATIVE.keys()] : [],
  };
  return operators.flatMap((operator) => [operator, ...(builtFrom[operator] ?? [])]);
}

/** What else changes in a rule when its operator does. */
function withOperator(rule: Rule, operator: string, schema: Schema): Partial<Rule> {
  const changes: Partial<Rule> = { operator };
  if (takesList(operator) !== takesList(rule.operator)) {
    changes.values = rule.values.slice(0, 1).filter(Boolean);
  }
  if (RELATIVE.has(operator) || RELATIVE.has(rule.operator)) {
    changes.values = [...(RELATIVE.get(operator)?.usual ?? [])];
  }
  if (schema.valueOf(rule).isRelation) {
    // Without `pk`, the server would order related rows by their lookup.
    changes.suffix = isOrdering(operator) ? 'pk' : undefined;
    if (takesKey(operator) !== takesKey(rule.operator)) changes.values = [];
  }
  // Whoever asks for "tags is not bug" means all of the tags, not any one of them.
  const usual = (name: string): Quantifier => (NEGATED.has(name) ? 'every' : 'some');
  if (rule.quantifier === usual(rule.operator)) changes.quantifier = usual(operator);
  if (operator === 'all_of') changes.quantifier = 'some';
  return changes;
}
