/** A name, with what follows its `=`. */
export type Pair = readonly [name: string, value?: string];
type Member = [Pair, ...parameters: Pair[]];

// A quoted text may hold separators. One that is never closed runs to the header's end.
const MEMBERS = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/g;
const PAIRS = /(?:"(?:\\.|[^"\\])*"?|[^;"])+/g;

/**
 * The members of a header such as `Accept` or `Cache-Control` (RFC 9110, 5.6), in lower case. Each
 * is followed by its parameters.
 */
export function membersOf(header = ''): Member[] {
  return (header.toLowerCase().match(MEMBERS) ?? []).map((member): Member => {
    const [first, ...parameters] = (member.match(PAIRS) ?? ['']).map(pairOf);
    return [first, ...parameters];
  });
}

function pairOf(text: string): Pair {
  const equals = text.indexOf('=');
  if (equals < 0) return [text.trim()];
  const value = text.slice(equals + 1).trim();
  return [text.slice(0, equals).trim(), value.replace(/^"(.*)"$/, '$1')];
}
