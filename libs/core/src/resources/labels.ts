import { invalidValue } from '../errors.js';
import { expectObject, optionalString } from '../parse/shape.js';
import type { Label } from '../wire/index.js';

/** Reads one entry of `labels`. A format that `Intl` refuses would break every client. */
export function readLabel(input: unknown, at: string): Label {
  const known = ['label', 'description', 'format'];
  const { label, description, format } = expectObject(input, at, known);
  const options = format === undefined ? undefined : expectObject(format, `${at}.format`);
  try {
    // Each of the two ignores the other's options.
    new Intl.NumberFormat('en', options);
    new Intl.DateTimeFormat('en', options);
  } catch (error) {
    throw invalidValue((error as Error).message, `${at}.format`);
  }
  return {
    label: optionalString(label, `${at}.label`),
    description: optionalString(description, `${at}.description`),
    format: options,
  };
}

/** The label and the description on one line, for a comment or for a model. */
export const summaryOf = ({ label, description }: Label): string =>
  [label, description].filter(Boolean).join(': ').replace(/\s+/g, ' ');
