import { enforce, type Interruption, type Limits, Slices } from '@lib/core';

/**
 * Counts the bytes of an answer's text, in slices, and refuses it as soon as they pass
 * `limits.answerBytes`. `see` is shown each piece.
 */
export async function measure(
  pieces: Iterable<string>,
  limits: Limits,
  deadline?: Interruption,
  see?: (piece: string) => unknown,
): Promise<number> {
  const slices = new Slices(deadline);
  let bytes = 0;
  for (const piece of pieces) {
    enforce(limits, 'answerBytes', (bytes += Buffer.byteLength(piece)));
    see?.(piece);
    if (slices.isDue) await slices.pause();
  }
  return bytes;
}
