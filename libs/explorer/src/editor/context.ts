import { button, h, type Child } from '../dom.js';
import type { Question } from '../model/question.js';

/** The editor changes the question's exploration in place, and then says so. */
export interface Editing {
  question: Question;
  /** A value changed, and the controls stay as they are. */
  edited: () => void;
  /** The controls must be drawn again. The focus goes to the line of the `added` item. */
  reshaped: (added?: object) => void;
  switchTo: (resource: string) => void;
  /** Only the way in which the answer is shown changed, so it need not be asked for again. */
  restyled: () => void;
  retitled: () => void;
}

const lines = new WeakMap<object, HTMLElement>();

/** The controls of one measure, key or condition. */
export function line(label: string, item: object, controls: Child[], remove?: HTMLElement) {
  const element = h(
    'div',
    { className: 'line', role: 'group', ariaLabel: label },
    h('div', { className: 'controls' }, ...controls),
    remove,
  );
  lines.set(item, element);
  return element;
}

export const focusLineOf = (item: object) => lines.get(item)?.querySelector('input')?.focus();

export const section = (title: string, ...children: Child[]) =>
  h('section', { ariaLabel: title }, h('h2', {}, title), ...children);

export const addButton = (what: string, add: () => void) =>
  button(`+ ${what}`, add, { className: 'add', ariaLabel: `Add ${what}` });

export const removeButton = (what: string, remove: () => void) =>
  button('×', remove, { className: 'remove', ariaLabel: `Remove ${what}` });

export function removeFrom<T>(list: T[], item: T, { reshaped }: Pick<Editing, 'reshaped'>) {
  return () => {
    list.splice(list.indexOf(item), 1);
    reshaped();
  };
}
