/** Why a question has no answer, in words for the person who asked it. */
export class Problem extends Error {
  constructor(
    readonly title: string,
    text: string,
  ) {
    super(text);
  }
}
