import type { SqlFragment } from '../extend/fragment.js';
import type { Comparison, ComparisonInput } from '../extend/providers.js';
import { literalFrom } from '../model/build.js';
import type { Expr, Literal } from '../model/expr.js';
import type { ValueType } from '../model/types.js';
import { ask, derive } from '../params/param.js';
import { UntypedText } from '../parse/lookups.js';
import { readFieldValue } from '../values/read.js';
import type { Zone } from '../values/zone.js';
import type { FieldType, FilterTree } from '../wire/index.js';
import { Operand, type ResolveContext } from './context.js';
import { revealAll } from './value.js';

const isUntyped = (value: unknown): boolean =>
  (Array.isArray(value) ? value[0] : value) instanceof UntypedText;

function withoutWrapping(value: unknown): unknown {
  const plain = (item: unknown): unknown => (item instanceof UntypedText ? item.text : item);
  return Array.isArray(value) && isUntyped(value) ? value.map(plain) : plain(value);
}

function fieldReader(type: ValueType, zone: Zone, at: string): (value: unknown) => Literal {
  return (value) => readFieldValue(value ?? null, type, zone, at);
}

/** What a comparison is given. Built-ins also see its typed side. */
export class ComparisonArgs implements ComparisonInput {
  /** The value, where it or the items of its list may be parameters. `literal` takes those. */
  readonly given: unknown;

  constructor(
    readonly attribute: string,
    readonly operator: string,
    readonly subject: Expr,
    private readonly sent: unknown,
    readonly context: ResolveContext,
    readonly at: string,
  ) {
    this.given = derive(sent, withoutWrapping);
  }

  get value(): unknown {
    return revealAll(this.given);
  }

  /** Whether the value came from a query string, where a number cannot be told from its text. */
  get untyped(): boolean {
    return ask(this.sent, isUntyped);
  }

  get field(): SqlFragment {
    return new Operand(this.subject, this.context.row);
  }

  readonly read = (value: unknown): SqlFragment =>
    value instanceof Operand ? value : new Operand(this.literal(value));

  literal(value: unknown, type: ValueType = this.subject.type): Literal {
    return literalFrom(value, this.readerOf(type));
  }

  /** Reads one value by a type. It holds nothing of the request, so `derive` can take it. */
  readerOf(type: ValueType): (value: unknown) => Literal {
    return fieldReader(type, this.context.time.zone, this.at);
  }
}

export interface ComparisonRule {
  readonly types?: readonly FieldType[];
  readonly usesLookup?: boolean;
  /** Set if it reads the field's text form. */
  readonly readsText?: boolean;
  /** Default: `required`. */
  readonly value?: 'required' | 'optional' | 'none';
  build(input: ComparisonArgs): Expr;
}

export class BuiltInComparison implements Comparison {
  readonly types;
  readonly usesLookup;
  readonly readsText;
  readonly value;

  constructor(
    readonly name: string,
    private readonly rule: ComparisonRule,
  ) {
    this.types = rule.types;
    this.usesLookup = rule.usesLookup;
    this.readsText = rule.readsText;
    this.value = rule.value ?? 'required';
  }

  compare(input: ComparisonArgs): SqlFragment {
    return new Operand(this.rule.build(input));
  }
}

/**
 * Follows whichever comparison has the positive's name, so that replacing `me` replaces `not_me`
 * too.
 */
export class Negation implements Comparison {
  constructor(
    readonly name: string,
    readonly positive: string,
  ) {}

  compare({ attribute, value }: ComparisonInput): FilterTree {
    return {
      type: 'not',
      data: { type: 'operator', data: { attribute, operator: this.positive, value } },
    };
  }
}
