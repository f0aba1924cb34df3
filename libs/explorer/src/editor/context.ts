import { button, h } from '../dom.js';
import type { Catalog } from '../model/catalog.js';
import type { Exploration } from '../model/exploration.js';

/** The editor changes the exploration in place, and then says so. */
export interface Editing {
  exploration: Exploration;
  catalog: Catalog;
  /** A value changed; the controls stay as they are. */
  edited: () => void;
  /** The controls must be drawn again. */
  reshaped: () => void;
  switchTo: (resource: string) => void;
}

export function addButton<T>(editing: Editing, what: string, list: T[], create: () => T) {
  const add = () => {
    list.push(create());
    editing.reshaped();
  };
  return button(`+ ${what}`, add, { className: 'add', ariaLabel: `Add ${what}` });
}

export function removeButton<T>(editing: Editing, what: string, list: T[], item: T) {
  const remove = () => {
    list.splice(list.indexOf(item), 1);
    editing.reshaped();
  };
  return button('×', remove, { className: 'remove', ariaLabel: `Remove ${what}` });
}

export const line = (label: string, controls: HTMLElement[], remove?: HTMLElement) =>
  h(
    'div',
    { className: 'line', role: 'group', ariaLabel: label },
    h('div', { className: 'controls' }, ...controls),
    remove,
  );
