import {
  fromQueryBuilder,
  UntranslatableError,
  type QueryBuilderGroup,
} from 'nestjs-complex-filter/adapters';
import { commentsOf, useTickets, type Case } from './tickets.js';

const expectToSelect = useTickets();

const rule = (field: string, operator: string, value: unknown = '', more = {}) => ({
  field,
  operator,
  value,
  ...more,
});
const all = (...rules) => ({ combinator: 'and', rules });
const one = (...args: Parameters<typeof rule>) => all(rule(...args));
const [open, urgent, first] = [
  rule('state', '=', 'open'),
  rule('is_urgent', '=', true),
  rule('priority', '=', '1'),
];
const long = all(rule('minutes', '>', 20));

it.each<Case<QueryBuilderGroup>>([
  ['=', all(open), (t) => t.state === 'open'],
  ['= with empty text', one('description', '='), (t) => t.description === ''],
  ['!=', one('priority', '!=', 3), (t) => t.priority !== 3],
  ['<', one('priority', '<', '3'), (t) => t.priority !== null && t.priority < 3],
  ['<=', one('priority', '<=', 3), (t) => t.priority !== null && t.priority <= 3],
  ['> with zero', one('flags', '>', 0), (t) => t.flags > 0],
  ['>=', one('priority', '>=', 3), (t) => t.priority >= 3],
  ['contains', one('state', 'contains', 'os'), (t) => t.state.includes('os')],
  ['doesNotContain', one('state', 'doesNotContain', 'os'), (t) => !t.state.includes('os')],
  ['beginsWith', one('state', 'beginsWith', 'o'), (t) => t.state.startsWith('o')],
  ['doesNotBeginWith', one('state', 'doesNotBeginWith', 'o'), (t) => !t.state.startsWith('o')],
  ['endsWith', one('state', 'endsWith', 'n'), (t) => t.state.endsWith('n')],
  ['doesNotEndWith', one('state', 'doesNotEndWith', 'n'), (t) => !t.state.endsWith('n')],
  ['null', one('priority', 'null', 'left over'), (t) => t.priority === null],
  ['notNull', one('priority', 'notNull'), (t) => t.priority !== null],
  ['in', one('priority', 'in', '1, 2,'), (t) => [1, 2].includes(t.priority)],
  ['notIn', one('priority', 'notIn', [1, 2]), (t) => ![1, 2].includes(t.priority)],
  ['between, ends swapped', one('id', 'between', '10,9'), (t) => t.id === 9 || t.id === 10],
  ['notBetween', one('id', 'notBetween', [3, 490]), (t) => t.id < 3 || t.id > 490],
  [
    'another field',
    one('priority', '>', 'flags', { valueSource: 'field' }),
    (t) => t.priority > t.flags,
  ],
  [
    'a negated group',
    all(open, { combinator: 'or', not: true, rules: [urgent, first] }),
    (t) => t.state === 'open' && !t.is_urgent && t.priority !== 1,
  ],
  [
    'independent combinators',
    { rules: [open, 'or', urgent, 'and', first] },
    (t) => t.state === 'open' || (t.is_urgent && t.priority === 1),
  ],
  [
    'a muted rule between them',
    { rules: [open, 'or', { ...urgent, muted: true }, 'and', first] },
    (t) => t.state === 'open' && t.priority === 1,
  ],
  [
    'unfinished rules',
    {
      combinator: 'or',
      rules: [
        open,
        rule('~', '='),
        rule('id', '~'),
        rule('id', '>'),
        rule('id', 'notIn'),
        rule('id', 'between', '1,'),
        all(),
      ],
    },
    (t) => t.state === 'open',
  ],
  ['no rules', { ...all(), not: true }, () => true],
  [
    'match some',
    one('comments', '=', long, { match: { mode: 'some' } }),
    (t) => commentsOf(t).some((c) => c.minutes > 20),
  ],
  [
    'match all',
    one('comments', '=', long, { match: { mode: 'all' } }),
    (t) => commentsOf(t).every((c) => c.minutes > 20),
  ],
  [
    'match none',
    one('comments', '=', long, { match: { mode: 'none' } }),
    (t) => !commentsOf(t).some((c) => c.minutes > 20),
  ],
])('%s', (_, query, selects) => expectToSelect(fromQueryBuilder(query), selects));

it('leaves out a rule that was just added, where its editor cannot mean the empty text', () => {
  const fields = [
    { name: 'priority', inputType: 'number' },
    { name: 'state', valueEditorType: 'select' },
  ];
  const added = [
    rule('priority', '='),
    rule('state', '='),
    rule('title', '=', '~'),
    rule('title', '=', '', { valueSource: 'field' }),
    rule('comments', '=', all(), { match: { mode: 'some' } }),
    rule('comments', '=', '', { match: { mode: 'none' } }),
  ];
  return expectToSelect(fromQueryBuilder(all(urgent, ...added), { fields }), (t) => t.is_urgent);
});

it('keeps an escaped comma, and maps fields to paths', () => {
  expect(
    fromQueryBuilder(one('name', 'in', 'a\\,b,c'), { path: (field) => `tags.${field}` }),
  ).toEqual({
    type: 'operator',
    data: { attribute: 'tags.name', operator: 'in', value: ['a,b', 'c'] },
  });
});

it.each([
  ['an operator', one('title', 'soundsLike', 'x')],
  ['an operator named like a method', one('title', 'toString', 'x')],
  ['xor', { combinator: 'xor', rules: [open, urgent] }],
  ['an independent xor', { rules: [open, 'xor', urgent] }],
  [
    'a counting match mode',
    one('comments', '=', long, { match: { mode: 'atLeast', threshold: 2 } }),
  ],
  ['a parameter', one('id', '=', 'p', { valueSource: 'parameter' })],
  ['an expression', one('id', '=', 1, { lhs: {} })],
])('refuses %s', (_, query) => expect(() => fromQueryBuilder(query)).toThrow(UntranslatableError));
