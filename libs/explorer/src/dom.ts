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

/** Marks an element that scrolls, so that the one drawn in its place starts where it stood. */
export function scrolling<E extends HTMLElement>(name: string, element: E): E {
  element.dataset.scrolls = name;
  return element;
}

/**
 * Replaces a container's content, and keeps the user's place in it. What scrolls stays where it is.
 * The focus goes back to the control with the same label, or else to the one in the same place.
 */
export function redraw(container: HTMLElement, children: Node[]) {
  const all = (selector: string) => [...container.querySelectorAll<HTMLElement>(selector)];
  const controls = () => all('select, input, button');
  const nameOf = (control: Element) => control.ariaLabel ?? control.textContent;
  const focused = document.activeElement as HTMLElement;
  const alike = () => controls().filter((control) => nameOf(control) === nameOf(focused));
  const place = controls().indexOf(focused);
  const placeAmongAlike = place < 0 ? place : alike().indexOf(focused);
  const positions = new Map(
    all('[data-scrolls]').map(({ dataset, scrollLeft: left, scrollTop: top }) => [
      dataset.scrolls,
      { left, top },
    ]),
  );
  const before = offsetOf(focused);

  container.replaceChildren(...children);
  for (const element of all('[data-scrolls]')) {
    element.scrollTo(positions.get(element.dataset.scrolls));
  }
  if (place < 0) return;
  const same = alike().at(placeAmongAlike);
  (same ?? controls()[place])?.focus({ preventScroll: true });
  // What stands before it may have changed its size, and it should stay under the pointer.
  const after = same && offsetOf(same);
  if (before && after) after.frame.scrollBy(after.x - before.x, after.y - before.y);
}

/** Where a control stands in the visible part of what it scrolls with. */
function offsetOf(control: HTMLElement) {
  const frame = control.closest('[data-scrolls]');
  if (!frame) return undefined;
  const [inner, outer] = [control, frame].map((each) => each.getBoundingClientRect());
  return { frame, x: inner.x - outer.x, y: inner.y - outer.y };
}

const TYPING_PAUSE = 300;

/** A search box that tells its text on Enter, and when the typing pauses. */
export function onSearch(box: HTMLInputElement, search: (text: string) => void) {
  let told = box.value;
  let pause: ReturnType<typeof setTimeout> | undefined;
  function tell() {
    clearTimeout(pause);
    // The box may have been given to another question since.
    if (box.onchange === tell && box.value !== told) search((told = box.value));
  }
  box.onchange = tell;
  box.oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(tell, TYPING_PAUSE);
  };
}
