// Which paths a part of a filter is about, whatever their spelling. A facet leaves out the parts
// that are only about its own.
import { QueryError } from '../../errors.js';
import { column, isNullLiteral, isPresent, presenceOf } from '../../model/build.js';
import type { ColumnRef, Expr, Path } from '../../model/expr.js';
import { rebase, sharedPaths } from '../../model/paths.js';
import { fingerprint, mapChildren } from '../../model/walk.js';
import { itemsOf } from '../../params/param.js';
import { isPlainObject } from '../../parse/shape.js';
import type { ConditionNode, FilterNode, QuantifierNode } from '../../parse/syntax.js';
import { NestedRequest, unwrapJson } from '../../parse/tree-parser.js';
import { canonical } from '../../resources/names.js';
import type { ResolveContext } from '../context.js';
import { asLookup } from '../operators.js';
import { resolveValue } from '../path.js';
import { once } from '../resolution.js';
import { resolveRange } from '../subquery.js';
import { contextBehind, resolveModelPath } from '../traversal.js';

/** Stands for what is no path of the row, such as the words of a search. */
const MORE = 'more';
type Subject = Expr | typeof MORE;

/** Reads trees that have been resolved already, so it meets none of their errors. */
export class Subjects {
  private readonly values = new Map<string, Promise<Expr>>();
  private readonly prints = new Map<FilterNode, Promise<string[]>>();

  /** `context` is about the row that the trees are about. */
  constructor(private readonly context: ResolveContext) {}

  async isOnlyAbout(path: string, node: FilterNode): Promise<boolean> {
    const own = printOf(await this.valueAt(path));
    const prints = await once(this.prints, node, async () => (await this.of(node)).map(printOf));
    return prints.every((print) => print === own);
  }

  private async of(node: FilterNode): Promise<Subject[]> {
    switch (node.kind) {
      case 'condition':
        return [...(await this.ofAttribute(node)), ...(await this.ofValue(node.value))];
      case 'and':
      case 'or': {
        const subjects: Subject[] = [];
        for (const operand of node.operands) subjects.push(...(await this.of(operand)));
        return subjects;
      }
      case 'not':
        return this.of(node.operand);
      case 'some':
      case 'every':
      case 'none':
        return this.ofQuantifier(node);
      case 'search':
        return itemsOf(node.value).length ? [MORE] : [];
      default:
        // Under the settings of a `with`, for one, the same path can mean another value.
        return [MORE];
    }
  }

  /** An attribute is a path, a path with one of Django's lookups, or `Model___field`. */
  private async ofAttribute(node: ConditionNode): Promise<Subject[]> {
    const value = await this.valueAt(node.attribute).catch(unlessUnknown);
    const lookup = (!value || value.type.kind === 'json') && asLookup(node, !!value);
    if (lookup) return this.ofAttribute(lookup);
    if (value) return [value];
    const model = await resolveModelPath(node.attribute, this.context, node.at);
    if (!model) return [MORE];
    const inner = new Subjects(await contextBehind(model.traversal, this.context, node.at));
    const subjects = await inner.ofAttribute({ ...node, attribute: model.rest });
    return behind(model.traversal.path, subjects);
  }

  private async ofValue(value: unknown): Promise<Subject[]> {
    const subjects: Subject[] = [];
    for (const path of named('field', value)) subjects.push(await this.valueAt(path));
    return named('outer', value).length ? [MORE] : subjects;
  }

  /** Without a filter, `none` over `tags` asks what `tags = null` does. */
  private async ofQuantifier({ attribute, filter, at }: QuantifierNode): Promise<Subject[]> {
    const range = await resolveRange(attribute, this.context, at);
    const inner = filter ? await new Subjects(await range.enter(this.context, at)).of(filter) : [];
    const { key } = range.path[range.path.length - 1].link.to;
    const subjects = inner.length ? inner : key.map((part) => column([], part));
    return subjects.length ? behind(range.path, subjects) : [MORE];
  }

  /** Once for each path, since a computed field that holds a query is another value each time. */
  private valueAt(path: string): Promise<Expr> {
    return once(this.values, canonical(path), () =>
      resolveValue(path, { ...this.context, use: undefined }, 'facets'),
    );
  }
}

function unlessUnknown(error: unknown): undefined {
  if (error instanceof QueryError && error.code === 'unknown_field') return undefined;
  throw error;
}

const behind = (path: Path, subjects: readonly Subject[]): Subject[] =>
  subjects.map((subject) => (subject === MORE ? MORE : rebase(subject, path)));

/** The paths that a condition's value names. The fields of a nested query are its own. */
function named(key: 'field' | 'outer', value: unknown): string[] {
  if (value instanceof NestedRequest) {
    return key === 'outer' ? named(key, unwrapJson(value.body.filters, value.at)) : [];
  }
  if (Array.isArray(value)) return value.flatMap((item) => named(key, item));
  if (!isPlainObject(value)) return [];
  const [path, ...others] = Object.values(value);
  const isReference = typeof path === 'string' && !others.length && key in value;
  return isReference ? [path] : named(key, Object.values(value));
}

const printOf = (subject: Subject): string =>
  subject === MORE ? MORE : fingerprint(plainly(subject));

/** The one form of a path's value. It is for comparing, and is never computed. */
function plainly(value: Expr): Expr {
  if (value.kind === 'column') {
    // A list and its items are one subject.
    const list = value.path.at(-1)?.link.list;
    return list ? plainly(rebase(list, value.path.slice(0, -1))) : asForeignKey(value);
  }
  if (value.kind === 'call') {
    const [first, second, third] = value.args;
    // `each` in a JSON path may be a key too, and is tried as one first.
    const isEach = value.name === 'coalesce' && first.kind === 'call' && first.name === 'json_list';
    // A computed field behind a relation is null without its row, which a quantifier always has.
    const isBehind = value.name === 'if' && isNullLiteral(third) && asksForRow(first);
    if (isEach || isBehind) return plainly(second);
  }
  return mapChildren(value, plainly);
}

function asksForRow(condition: Expr): boolean {
  const [path] = sharedPaths(condition);
  return !!path?.length && fingerprint(condition) === fingerprint(isPresent(presenceOf(path)));
}

/** Gives `service.id` as the column `service_id`, and any other column as it is. */
export function asForeignKey(value: ColumnRef): ColumnRef {
  const link = value.path.at(-1)?.link;
  const [from] = (link?.owned && link.on.find(([, to]) => to === value.column)) || [];
  return from ? asForeignKey(column(value.path.slice(0, -1), from)) : value;
}
