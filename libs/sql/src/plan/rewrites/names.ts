/** Each changes how fast a statement is and never what it answers, so each can be switched off to prove that. */
export const REWRITE_NAMES = [
  'foreign-keys',
  'date-ranges',
  'unique-keys',
  'twins',
  'late-joins',
  'shards',
  'one-scan',
] as const;

export type RewriteName = (typeof REWRITE_NAMES)[number];
