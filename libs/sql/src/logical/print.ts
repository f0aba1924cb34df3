// A plan as text, for `explain` and for tests: one node on each line, above its inputs.
import * as core from '@lib/core';
import type { Expr, Path, Ref, Sort, Step } from '@lib/core';
import type { Definition, Match, Rel, WindowFunction } from './nodes.js';
import { inputsOf } from './walk.js';

const INFIX = ['and', 'or', '=', '<', '<=', '>', '>=', 'in'];

/** A foreign key `service_id` or `serviceId` reads as `service`, and any other hop as its table. */
function stepName({ link }: Step): string {
  if (link.list) return 'items';
  const [[from]] = link.on;
  const isByName = link.owned && link.on.length === 1;
  return isByName ? from.name.replace(/(_id|Id)$/, '') : (link.to.location.at(-1) as string);
}

const pathName = (path: Path): string => path.map(stepName).join('.');
const labelled = (label: string, text: string): string => (text ? ` ${label} ${text}` : '');

export function print(plan: Rel): string {
  const printer = new Printer();
  printer.visit(plan, '');
  return printer.lines.join('\n');
}

class Printer {
  readonly lines: string[] = [];
  /** Ids differ from one run to the next, so columns are numbered as they appear. */
  private readonly numbers = new Map<number, number>();
  private readonly shared = new Map<Rel, number>();

  visit(rel: Rel, indent: string): void {
    const isRepeat = this.shared.has(rel);
    this.lines.push(indent + this.node(rel) + (isRepeat ? ', as above' : ''));
    if (!isRepeat) for (const input of inputsOf(rel)) this.visit(input, `${indent}  `);
  }

  private node(rel: Rel): string {
    switch (rel.kind) {
      case 'scan':
        return `Scan ${rel.table.location.join('.')}${this.unlessTrue('visible if', rel.visible)}`;
      case 'rollup-scan':
        return `RollupScan ${rel.reading.rollup.name}: ${this.list(rel.columns)}`;
      case 'single-row':
        return 'SingleRow';
      case 'bind': {
        const fields = rel.fields.map(
          ({ path, column, value }) =>
            `${this.expr(core.column(path, column))} = ${this.ref(value)}`,
        );
        return `Bind ${fields.join(', ')}${this.unlessTrue('visible if', rel.visible)}`;
      }
      case 'filter':
        return `Filter ${this.expr(rel.condition)}`;
      case 'expand':
        return (
          `Expand ${pathName(rel.path)}` +
          (rel.distinctBy ? `, one for each ${rel.distinctBy.column.name}` : '')
        );
      case 'dedupe': {
        const row = [rel.table.location.join('.'), ...rel.grain.map(pathName)].join(' and ');
        const carried = this.definitions([...rel.values, ...rel.conditions]);
        return (
          `Dedupe by ${this.definitions(rel.keys)}, ` +
          `one for each ${row}${carried && `: ${carried}`}`
        );
      }
      case 'aggregate': {
        const [keys, measures] = [this.definitions(rel.keys), this.definitions(rel.measures)];
        return `Aggregate${labelled('by', keys)}${measures && `: ${measures}`}`;
      }
      case 'lookup':
        return `Lookup${labelled('on', this.matches(rel.on))}`;
      case 'top-n': {
        const rest =
          (rel.offset ? `, offset ${rel.offset}` : '') + (rel.keepsOther ? ', with Other' : '');
        return `TopN on ${this.matches(rel.on)}${rest}`;
      }
      case 'join':
        return `Join ${rel.type}${this.unlessTrue('on', rel.on)}`;
      case 'sequence':
        return (
          `Sequence ${this.ref(rel.column)} from ` +
          `${this.expr(rel.from)} to ${this.expr(rel.to)}`
        );
      case 'spread': {
        const { start, end, length } = rel.placement;
        const stay = end ? ` until ${this.moment(end)}` : length ? ` for ${length}` : ' on';
        return (
          `Spread ${this.ref(rel.column)} by ${start.unit} ` + `from ${this.moment(start)}${stay}`
        );
      }
      case 'union-all': {
        const branches = rel.branches.map(({ values }) => `(${this.list(values)})`);
        return `UnionAll (${this.list(rel.columns)}) = ${branches.join(', ')}`;
      }
      case 'window': {
        const windows = rel.windows.map(
          ({ column, value }) => `${this.ref(column)} = ${this.window(value)}`,
        );
        return `Window ${windows.join(', ')}`;
      }
      case 'project':
        return `Project ${this.definitions(rel.definitions)}`;
      case 'sort':
        return `Sort ${this.sorts(rel.order)}`;
      case 'limit':
        if (!rel.offset) return `Limit ${countText(rel.limit)}`;
        return `Limit ${countText(rel.limit)} offset ${countText(rel.offset)}`;
      case 'shared':
        return `Shared ${rel.purpose} ${core.once(this.shared, rel, () => this.shared.size + 1)}`;
      case 'fence':
        return 'OptimizationFence';
    }
  }

  private ref({ id, name = '' }: Ref): string {
    return `${name.slice(0, 40)}#${core.once(this.numbers, id, () => this.numbers.size + 1)}`;
  }

  private definitions(definitions: readonly Definition[]): string {
    const one = ({ column, value }: Definition): string =>
      value === column ? this.ref(column) : `${this.ref(column)} = ${this.expr(value)}`;
    return definitions.map(one).join(', ');
  }

  private list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.expr(expr)).join(', ');
  }

  private matches(on: readonly Match[]): string {
    return on.map(([value, column]) => `${this.expr(value)} = ${this.ref(column)}`).join(', ');
  }

  private sorts(order: readonly Sort[]): string {
    return order
      .map(({ by, descending }) => this.expr(by) + (descending ? ' desc' : ''))
      .join(', ');
  }

  private unlessTrue(label: string, condition: Expr): string {
    return core.isTrue(condition) ? '' : ` ${label} ${this.expr(condition)}`;
  }

  private window({ name, operand, partition = [], order = [], range }: WindowFunction): string {
    const frame = range ? `${this.expr(range.by)} from ${range.back} to ${range.until} back` : '';
    const over =
      labelled('within', this.list(partition)) + labelled('by', this.sorts(order) || frame);
    return `${name}(${operand ? this.expr(operand) : ''})${over}`;
  }

  /** `isOperand` brackets what would be ambiguous inside an operator. */
  private expr(expr: Expr, isOperand = false): string {
    switch (expr.kind) {
      case 'literal':
        return literalText(expr);
      case 'ref':
        return this.ref(expr);
      case 'column':
        return [...expr.path.map(stepName), expr.column.name].join('.');
      case 'call': {
        if (!INFIX.includes(expr.name)) return `${expr.name}(${this.list(expr.args)})`;
        const isLogical = (part: Expr): boolean =>
          part.kind === 'call' && ['and', 'or'].includes(part.name);
        const operands = expr.args.map((arg) => this.expr(arg, isLogical(arg) || !isLogical(expr)));
        return isOperand ? `(${operands.join(` ${expr.name} `)})` : operands.join(` ${expr.name} `);
      }
      case 'not':
      case 'outer':
        return `${expr.kind}(${this.expr(expr.operand)})`;
      case 'some':
        return (
          `some(${pathName([...expr.from, ...expr.path])}` +
          `${this.unlessTrue('where', expr.where)})`
        );
      case 'related': {
        const rows = pathName([...expr.from, ...expr.path]) + this.unlessTrue('where', expr.where);
        return (
          `${expr.pick}(${this.expr(expr.value)} of ` +
          `${rows}${labelled('by', this.sorts(expr.order))})`
        );
      }
      case 'bucket':
        return `${expr.numbered ? 'number' : 'start'}_of_${expr.unit}(${this.moment(expr)})`;
      case 'argument':
        return `argument ${expr.index + 1}`;
      case 'fragment':
        return `sql(${this.list(expr.args)})`;
      case 'aggregate': {
        const args = (expr.distinct ? 'distinct ' : '') + this.list(expr.args);
        return (
          `${expr.name}(${args}${labelled('by', this.sorts(expr.order))}` +
          `${this.unlessTrue('where', expr.filter)})`
        );
      }
      case 'query':
        return (
          (expr.operand ? `${this.expr(expr.operand, true)} in ` : '') +
          `query(${expr.query.table.name}${labelled('for', this.list(expr.args))})`
        );
      case 'key':
      case 'window':
        return expr.kind;
    }
  }

  private moment({ operand, shift }: core.Bucket): string {
    return this.expr(operand) + (shift ? ` + ${shift.months} months ${shift.days} days` : '');
  }
}

/** A value that is bound stays out of the text, as it stays out of the SQL. */
const countText = (rows: core.Given<number>): string =>
  typeof rows === 'number' ? String(rows) : '?';

function literalText(literal: core.Literal): string {
  if (core.isNullLiteral(literal)) return 'null';
  if (literal.type.kind === 'boolean') return String(core.isTrue(literal));
  return literal.constant ? String(literal.value) : '?';
}
