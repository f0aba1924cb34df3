import { h, input, select, type Choice } from '../dom.js';
import type { Comparison } from '../model/exploration.js';
import { countOf, PERIOD_UNITS } from '../model/periods.js';

/**
 * A browser reports a date at each digit, so whoever types 2025 passes the years 2, 20 and 202.
 * Such a year is taken only when the user leaves the box or presses Enter.
 */
export function dayInput(label: string, value: string, set: (day: string) => void) {
  let day = value;
  function take() {
    if (box.value !== day) set((day = box.value));
  }
  const box = h('input', {
    type: 'date',
    ariaLabel: label,
    max: '9999-12-31',
    value,
    oninput: () => box.value.startsWith('0') || take(),
    onblur: take,
    onkeydown: ({ key }) => key !== 'Enter' || take(),
  });
  return box;
}

/** The unit of a relative period and, where they are counted, how many. */
export function periodInputs(period: Comparison, edited: () => void): HTMLElement[] {
  const set = (index: number) => (value: string) => {
    period.values[index] = value;
    edited();
  };
  const count = countOf(period);
  const ending = count === undefined ? '' : 's';
  const units = PERIOD_UNITS.map((unit): Choice => [unit, unit + ending]);
  const unit = select('Unit', units, period.values[0] ?? '', set(0));
  if (count === undefined) return [unit];

  const properties = { type: 'number', min: '1', value: count, required: true };
  const box = input('How many', properties, ({ value }) => set(1)(value));
  box.oninput = () => box.value || set(1)('');
  return [box, unit];
}
