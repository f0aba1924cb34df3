export type Child = Node | string | false | null | undefined;
type Tags = HTMLElementTagNameMap;

/** Makes an element. A string child is always a text node, so data never becomes markup. */
export function h<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: Child[]
) {
  const element: Tags[Tag] = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export const byId = <E extends HTMLElement = HTMLElement>(id: string) =>
  document.getElementById(id) as E;

export type Choice = readonly [value: string, label: string];

export function select(
  label: string,
  choices: readonly Choice[],
  value: string,
  pick: (value: string) => void,
) {
  // A link may hold a value that is not on offer; the control must still show what is sent.
  const all = choices.some(([offered]) => offered === value)
    ? choices
    : [[value, value], ...choices];
  const options = all.map(([offered, text]) =>
    h('option', { value: offered, selected: offered === value }, text),
  );
  const element = h(
    'select',
    { ariaLabel: label, onchange: () => pick(element.value) },
    ...options,
  );
  return element;
}

export function input(
  label: string,
  properties: Partial<HTMLInputElement>,
  edit: (input: HTMLInputElement) => void,
) {
  const element = h('input', { ariaLabel: label, ...properties, onchange: () => edit(element) });
  return element;
}

export const button = (
  text: string,
  onclick: () => void,
  properties: Partial<HTMLButtonElement> = {},
) => h('button', { type: 'button', onclick, ...properties }, text);

export function checkbox(label: string, checked: boolean, set: (checked: boolean) => void) {
  const box = input(label, { type: 'checkbox', checked }, (element) => set(element.checked));
  return h('label', { className: 'check' }, box, label);
}

/**
 * Replaces a container's content, and gives the focus back to the control with the same label, or
 * else to the one in the same place.
 */
export function replaceKeepingFocus(container: HTMLElement, children: Node[]) {
  const controls = () => [...container.querySelectorAll<HTMLElement>('select, input, button')];
  const nameOf = (control: Element) => control.ariaLabel ?? control.textContent;
  const focused = document.activeElement as HTMLElement;
  const alike = () => controls().filter((control) => nameOf(control) === nameOf(focused));
  const place = controls().indexOf(focused);
  const placeAmongAlike = alike().indexOf(focused);

  container.replaceChildren(...children);
  if (place >= 0) (alike()[placeAmongAlike] ?? controls()[place])?.focus({ preventScroll: true });
}
