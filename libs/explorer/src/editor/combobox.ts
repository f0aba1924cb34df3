import { h } from '../dom.js';

export interface Option {
  label: string;
  /** Shown faintly beside the label: a type, or a number of rows. */
  hint?: string;
  pick(): void;
  /** The text that lists what lies behind this option, such as the fields of a relation. */
  deeper?: string;
}

export interface ComboboxSettings {
  label: string;
  text: string;
  placeholder?: string;
  required?: boolean;
  /** The options for what has been typed, the best first. */
  optionsFor: (text: string) => Promise<Option[]>;
  /** Takes a text that was not picked from the options. Without it only an option will do. */
  acceptText?: (text: string) => void;
  /** Hears at once that the box has been emptied, before the user leaves it. */
  emptied?: () => void;
  /** Whether Enter takes the best option, rather than the text as it was typed. */
  prefersOption: (text: string) => boolean;
  /** How long the typing must pause before options are asked for, in milliseconds. */
  delay?: number;
}

let lastId = 0;

/** A text box with a list of options that follows what is typed, as in ARIA's combobox pattern. */
export class Combobox {
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  private readonly list = h('ul', {
    role: 'listbox',
    ariaLabel: 'Choices',
    id: `options-${++lastId}`,
    hidden: true,
    tabIndex: -1,
  });
  private options: Option[] = [];
  /** The option that the arrow keys have reached, or -1. */
  private active = -1;
  /** Rises whenever the options on their way are no longer wanted. */
  private turn = 0;
  private isTyped = false;
  private text: string;

  constructor(private readonly settings: ComboboxSettings) {
    const { label, text, placeholder = '', required = false, delay } = settings;
    this.text = text;
    this.input = h('input', {
      role: 'combobox',
      ariaLabel: label,
      ariaExpanded: 'false',
      ariaAutoComplete: 'list',
      autocomplete: 'off',
      spellcheck: false,
      value: text,
      placeholder,
      required,
      onfocus: () => this.input.select(),
      onclick: () => void this.open(),
      oninput: () => {
        this.isTyped = true;
        if (settings.emptied && this.text && !this.input.value.trim()) {
          this.text = '';
          settings.emptied();
        }
        void this.open(delay);
      },
      onkeydown: (event) => this.onKey(event),
      onblur: () => this.leave(),
    });
    this.input.setAttribute('aria-controls', this.list.id);
    // A click in the list must not take the focus, or the list would close under it.
    this.list.onmousedown = (event) => event.preventDefault();
    this.element = h('div', { className: 'combobox' }, this.input, this.list);
  }

  show(text: string) {
    this.settle(text);
  }

  private get query() {
    return this.isTyped && this.input.value.trim() ? this.input.value : '';
  }

  private async open(delay = 0) {
    const turn = ++this.turn;
    this.highlight(-1);
    if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
    if (turn !== this.turn) return;
    const options = await this.fetchOptions(this.query);
    if (turn !== this.turn) return;
    this.options = options;
    this.list.replaceChildren(...options.map((option, index) => this.item(option, index)));
    this.setOpen(options.length > 0);
    this.highlight(this.query && this.settings.prefersOption(this.query) ? 0 : -1);
  }

  /** Suggestions that fail to come must not keep the user from typing a value. */
  private fetchOptions(text: string): Promise<Option[]> {
    return this.settings.optionsFor(text).catch(() => []);
  }

  private item(option: Option, index: number): HTMLElement {
    const { label, hint, deeper } = option;
    const goDeeper = (event: Event) => {
      event.stopPropagation();
      this.type(deeper as string);
    };
    return h(
      'li',
      {
        role: 'option',
        id: `${this.list.id}-${index}`,
        ariaLabel: label,
        onclick: () => this.choose(option),
      },
      h('span', {}, label),
      hint && h('small', {}, hint),
      deeper && h('b', { title: `The fields of ${label}`, onclick: goDeeper }, '›'),
    );
  }

  private onKey(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const deeper = this.options[this.active]?.deeper;
    const isAtEnd = this.input.selectionEnd === this.input.value.length;
    const count = this.options.length;

    if (step && this.list.hidden) void this.open();
    else if (step)
      this.highlight((Math.max(this.active, step > 0 ? -1 : 0) + step + count) % count);
    else if (event.key === 'ArrowRight' && deeper && isAtEnd) this.type(deeper);
    else if (event.key === 'Enter' && !event.isComposing) void this.confirm();
    else if (event.key === 'Escape') this.settle(this.text);
    else return;
    event.preventDefault();
  }

  /** Enter may come before the options for the last letters have, so they are asked for anew. */
  private async confirm() {
    if (this.active >= 0) return this.choose(this.options[this.active]);
    const { query } = this;
    if (query && this.settings.prefersOption(query)) {
      const turn = ++this.turn;
      const [best] = await this.fetchOptions(query);
      if (turn !== this.turn) return;
      if (best) return this.choose(best);
    }
    this.acceptTyped();
  }

  private leave() {
    const { query, settings } = this;
    if (query && settings.acceptText && settings.prefersOption(query)) void this.confirm();
    else this.acceptTyped();
  }

  private acceptTyped() {
    const { acceptText } = this.settings;
    if (!acceptText || !this.isTyped) return this.settle(this.text);
    this.settle(this.input.value);
    acceptText(this.text);
  }

  private choose(option: Option) {
    this.settle(option.label);
    option.pick();
  }

  private type(text: string) {
    this.input.value = text;
    this.isTyped = true;
    void this.open();
  }

  private settle(text: string) {
    this.input.value = this.text = text;
    this.isTyped = false;
    this.turn++;
    this.setOpen(false);
    this.highlight(-1);
  }

  private setOpen(isOpen: boolean) {
    this.list.hidden = !isOpen;
    this.input.ariaExpanded = String(isOpen);
    if (isOpen) this.list.scrollIntoView({ block: 'nearest' });
  }

  private highlight(index: number) {
    const items = [...this.list.children];
    const item = items[index] as Element | undefined;
    this.active = item ? index : -1;
    for (const other of items) other.ariaSelected = String(other === item);
    item?.scrollIntoView({ block: 'nearest' });
    if (item) this.input.setAttribute('aria-activedescendant', item.id);
    else this.input.removeAttribute('aria-activedescendant');
  }
}
