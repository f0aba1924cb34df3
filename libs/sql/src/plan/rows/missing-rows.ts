import { type Expr, type Path, startsWith, traitsOf } from '@lib/core';

// Both answers err towards "no", which costs speed and nothing else.

/** Whether a value is null when there is no row at the end of a path. */
export function isNullWithout(expr: Expr, path: Path): boolean {
  switch (expr.kind) {
    case 'literal':
      return expr.value === null;
    case 'column':
      return startsWith(expr.path, path);
    case 'bucket':
      return isNullWithout(expr.operand, path);
    case 'call': {
      const [first, , otherwise] = expr.args;
      if (expr.name === 'switch') return isNullWithout(first, path);
      if (expr.name === 'if') return needsRow(first, path) && isNullWithout(otherwise, path);
      return !traitsOf(expr.name).takesNull && expr.args.some((arg) => isNullWithout(arg, path));
    }
    default:
      return false;
  }
}

/** Whether a condition fails when there is no row at the end of a path. */
export function needsRow(condition: Expr, path: Path): boolean {
  if (condition.kind === 'some') return startsWith(condition.from, path);
  if (condition.kind !== 'call') return isNullWithout(condition, path);
  const { name, args } = condition;
  if (name === 'and' || name === 'is_true') return args.some((arg) => needsRow(arg, path));
  if (name === 'or') return args.every((arg) => needsRow(arg, path));
  const [negated] = name === 'is_not_true' ? args : [];
  const isPresenceTest = negated?.kind === 'call' && negated.name === 'is_null';
  return isNullWithout(isPresenceTest ? negated.args[0] : condition, path);
}
