// Why a question has no answer. The server's messages are written for developers, so those that a
// person can cause are said anew.
import type { ErrorCode, FieldType } from '@lib/core';
import { RequestError } from '../../../client/src/request-error.js';
import { rulesOf, type Rule } from './exploration.js';
import { givenValues, isFinished } from './filter-tree.js';
import { countOf } from './periods.js';
import { Problem } from './problem.js';
import type { Question } from './question.js';
import { fieldLabel } from './wording.js';

const isWhole = (number: unknown, least: number) =>
  Number.isSafeInteger(Number(number)) && Number(number) >= least;

/** Throws what is wrong with a question before it is sent. */
export function check({ exploration: { top, filter, timeline, view } }: Question) {
  if (view !== 'rows' && !isWhole(top, 0)) {
    const text = `${top} is not a number of groups. Type one such as 3, or nothing for all.`;
    throw new Problem('Top takes a whole number', text);
  }
  // A condition without its number is left out, which a timeline's range cannot be.
  const ranges = view !== 'rows' && timeline?.range ? [timeline.range] : [];
  for (const period of [...rulesOf(filter).filter(isFinished), ...ranges]) {
    const count = countOf(period);
    if (count !== undefined && !isWhole(count, 1)) {
      const text = `Type how many ${period.values[0]}s it has, such as 30.`;
      throw new Problem('A period takes a whole number', text);
    }
  }
}

const A_NUMBER = 'a number, such as 1500';
const EXPECTED: Partial<Record<FieldType, string>> = {
  integer: A_NUMBER,
  decimal: A_NUMBER,
  float: A_NUMBER,
  boolean: 'true or false',
  date: 'a day, such as 2025-03-31',
  instant: 'a day and a time, such as 2025-03-31 09:30',
  time: 'a time, such as 09:30',
  duration: 'a length of time, such as 2h 30m',
};

const BUSY = ['The server is busy', 'Try again in a moment.'] as const;
const TOO_MUCH = 'Add a filter, set a top N, or choose fewer or coarser groups.';
const BY_CODE: Partial<Record<ErrorCode, readonly [title: string, text: string]>> = {
  limit_exceeded: ['That is too much for one answer', TOO_MUCH],
  invalid_value: ['A value is out of range', 'Undo the last change, or choose a smaller one.'],
  timeout: ['That took too long', TOO_MUCH],
  overloaded: BUSY,
  unavailable: BUSY,
  unknown_resource: ['That data is not there', 'It may be gone, or closed to you.'],
  unknown_field: ['A field is not there', 'It may be gone, or closed to you. Choose another.'],
  unknown_aggregation: ['A measure is not there', 'It may be gone, or closed to you.'],
  type_mismatch: [
    'Two choices do not go together',
    'Undo the last change, or choose another field.',
  ],
  unsupported: ['The database cannot answer this', 'Undo the last change, or ask in another way.'],
};

export async function explain(error: unknown, question?: Question): Promise<Problem> {
  if (error instanceof Problem) return error;
  const code = error instanceof RequestError ? error.code : undefined;
  if (code === 'invalid_value' && question) {
    for (const rule of rulesOf(question.exploration.filter)) {
      const isRefused = (value: string | null) => (error as Error).message.includes(`'${value}'`);
      const value = givenValues(rule).find(isRefused);
      if (value) return unreadable(value, rule, question);
    }
  }
  const [title, text] = (code && BY_CODE[code]) ?? [
    'That did not work',
    'Try again, or start over.',
  ];
  return new Problem(title, text);
}

async function unreadable(value: string, rule: Rule, question: Question): Promise<Problem> {
  const label = fieldLabel(rule, question.schema);
  if (question.namesRows(rule)) {
    const meant = await question.labels.resembling(rule.path, value).catch(() => undefined);
    const advice = meant ? `Did you mean ${meant}?` : 'Pick one from the list as you type.';
    return new Problem(`Nothing under ${label} is called “${value}”`, advice);
  }
  const { type } = question.schema.valueOf(rule);
  const expected = (type && EXPECTED[type]) ?? 'one of the values that it can have';
  return new Problem(`“${value}” does not fit ${label}`, `Type ${expected}.`);
}
