import { enforce, type Limits } from '@lib/core';

const LONGEST_INLINE = 500;
const REFERENCE = /\0p(\d+)\0/g;

/** What a text comes to once it is written out. */
interface Size {
  readonly length: number;
  readonly tables: number;
}

/**
 * Keeps a statement within the limits on its length and on its tables. A dialect may repeat an
 * argument, so SQL can grow much faster than its expression. Tables and long texts therefore stand
 * as short references until the end, and each reference knows its size. So a statement that is too
 * large is refused before its text exists.
 */
export class Parts {
  private readonly parts: (Size & { text: string })[] = [];
  private written = 0;

  constructor(private readonly limits: Limits) {}

  shorten(text: string): string {
    return text.length <= LONGEST_INLINE ? text : this.add(text, this.sizeOf(text));
  }

  /** A reference to the text, which counts as that many tables wherever it stands. */
  counting(tables: number, text: string): string {
    return this.add(text, { ...this.sizeOf(text), tables });
  }

  sizeOf(text: string): Size {
    let [length, tables] = [text.length, 0];
    for (const [reference, index] of text.matchAll(REFERENCE)) {
      const part = this.parts[Number(index)];
      length += part.length - reference.length;
      tables += part.tables;
    }
    enforce(this.limits, 'statementSize', length);
    enforce(this.limits, 'tables', tables);
    return { length, tables };
  }

  writeOut(text: string): string {
    enforce(this.limits, 'statementSize', (this.written += this.sizeOf(text).length));
    return this.expand(text);
  }

  private add(text: string, size: Size): string {
    return `\0p${this.parts.push({ ...size, text }) - 1}\0`;
  }

  private expand(text: string): string {
    return text.replace(REFERENCE, (_, index: string) =>
      this.expand(this.parts[Number(index)].text),
    );
  }
}
