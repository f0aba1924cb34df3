import { enforce, type Limits } from '@lib/core';

const LONGEST_INLINE = 500;
const REFERENCE = /\0p(\d+)\0/g;

/**
 * A dialect may repeat an argument, so SQL can grow much faster than its expression. Long parts
 * stand as short references until the end, so that a statement that is too large is refused before
 * its text exists.
 */
export class LongParts {
  private readonly parts: { text: string; length: number }[] = [];
  private written = 0;

  constructor(private readonly limits: Limits) {}

  shorten(text: string): string {
    if (text.length <= LONGEST_INLINE) return text;
    return `\0p${this.parts.push({ text, length: this.measure(text) }) - 1}\0`;
  }

  writeOut(text: string): string {
    enforce(this.limits, 'statementSize', (this.written += this.measure(text)));
    return this.parts.length ? this.expand(text) : text;
  }

  private expand(text: string): string {
    return text.replace(REFERENCE, (_, index: string) =>
      this.expand(this.parts[Number(index)].text),
    );
  }

  private measure(text: string): number {
    let { length } = text;
    if (this.parts.length)
      for (const [, index] of text.matchAll(REFERENCE)) length += this.parts[Number(index)].length;
    enforce(this.limits, 'statementSize', length);
    return length;
  }
}
