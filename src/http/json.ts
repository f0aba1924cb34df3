export const JSON_TYPE = 'application/json; charset=utf-8';

/** Characters in one piece of an answer's text. */
export const PIECE = 64_000;

/**
 * The text of `JSON.stringify(value)` in pieces, each made when it is asked for. Objects are taken
 * apart, so that the rows are found inside a batch or an envelope. A row is written whole.
 */
export function* jsonPieces(value: unknown): Generator<string> {
  let text = '';

  function* write(part: unknown): Generator<string> {
    if (!isContainer(part)) {
      text += JSON.stringify(part);
    } else if (Array.isArray(part)) {
      text += '[';
      for (let index = 0; index < part.length; index++) {
        text += (index ? ',' : '') + (JSON.stringify(part[index]) ?? 'null');
        if (text.length >= PIECE) yield take();
      }
      text += ']';
    } else {
      let separator = '';
      text += '{';
      for (const [name, member] of Object.entries(part)) {
        if (!isContainer(member) && JSON.stringify(member) === undefined) continue;
        text += `${separator}${JSON.stringify(name)}:`;
        separator = ',';
        yield* write(member);
        if (text.length >= PIECE) yield take();
      }
      text += '}';
    }
  }

  function take(): string {
    const piece = text;
    text = '';
    return piece;
  }

  yield* write(value);
  yield text;
}

const isContainer = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  typeof (value as { toJSON?: unknown }).toJSON !== 'function';
