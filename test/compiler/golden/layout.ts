const WIDTH = 100;
const CLAUSE = / (?=(?:FROM|LEFT JOIN|(?<!LEFT )JOIN|WHERE|GROUP BY|ORDER BY|UNION ALL) )/;

/** Breaks a statement before its clauses, and indents its subqueries, so that a diff is short. */
export function layOut(sql: string): string {
  // MySQL carries a zone's clock changes, which are hundreds of numbers.
  const short = sql.replace(/(-?\d+,){8,}-?\d+/g, '…');
  const lines: string[] = [];
  /** For each open bracket, whether it opens a subquery. */
  const brackets: boolean[] = [];
  const depth = () => brackets.filter(Boolean).length;
  const begin = () => lines.push('  '.repeat(depth()));
  const add = (text: string) => {
    for (const word of text.split(/(?= )/)) {
      if (lines.at(-1)!.length + word.length > WIDTH) lines.push('  '.repeat(depth() + 2));
      lines[lines.length - 1] += lines.at(-1)!.trim() ? word : word.trimStart();
    }
  };

  begin();
  const tokens = short.split(/([()])/);
  tokens.forEach((token, i) => {
    if (token === '(') {
      add(token);
      brackets.push(/^(SELECT|WITH) /.test(tokens[i + 1]));
      if (brackets.at(-1)) begin();
    } else if (token === ')') {
      if (brackets.pop()) begin();
      add(token);
    } else {
      const isInSelect = brackets.at(-1) ?? true;
      (isInSelect ? token.split(CLAUSE) : [token]).forEach((clause, n) => {
        if (n) begin();
        add(clause);
      });
    }
  });
  return lines.join('\n');
}

/** Wraps the long lines of a plan. */
export function wrap(plan: string): string {
  return plan.replace(/^( *)(.+)$/gm, (_, indent: string, node: string) => {
    const parts = node.match(
      new RegExp(`\\S.{0,${Math.max(40, WIDTH - 7 - indent.length)}}(?= |$)|\\S+`, 'g'),
    )!;
    return indent + parts.join(`\n${indent}    ↳ `);
  });
}
