import { invalidRequest } from '../errors.js';
import { asItem } from '../functions/growth.js';
import { enforce } from '../limits.js';
import { call, isPresent, retype, text, when } from '../model/build.js';
import type { Expr, Sort } from '../model/expr.js';
import { isOneOf, ORDERED, TEXT, type ValueType } from '../model/types.js';
import { wrongShape } from '../parse/shape.js';
import type { MeasuredRows, MeasureArgs } from '../resolve/measure-args.js';
import { byIdentity, resolveOrdering } from '../resolve/order.js';
import { readLiteral } from '../values/read.js';
import { mismatch, sortsOf, textForm } from '../functions/conversions.js';
import { type Measure, OF_A_FIELD } from './measures.js';

const LISTABLE = [...ORDERED, 'array' as const];

function askedOrder(rows: MeasuredRows, input: MeasureArgs): Promise<Sort[]> {
  const at = input.place('ordering');
  const terms = input.parsed.ordering ?? [];
  enforce(input.context.resolution.limits, 'keys', terms.length, at);
  return resolveOrdering(terms, rows.grain, input.context, at);
}

/** Ties go by the values, so that a list is the same every time. */
async function orderOf(
  rows: MeasuredRows,
  values: readonly Expr[],
  input: MeasureArgs,
): Promise<Sort[]> {
  const byValues = values.flatMap((value) => sortsOf(value, false, input.place('ordering')));
  return [...(await askedOrder(rows, input)), ...byValues];
}

async function tupleFields(input: MeasureArgs): Promise<Expr[]> {
  const at = input.place('fields');
  const paths = input.parsed.fields ?? [];
  if (input.has('field') || !paths.length)
    throw invalidRequest('Give a field, or a list of fields.', at);
  enforce(input.context.resolution.limits, 'aggregations', paths.length, at);
  const values: Expr[] = [];
  for (const path of paths) values.push(await input.path('fields', path));
  const unlistable = values.find((value) => !isOneOf(value.type, LISTABLE));
  if (unlistable) throw mismatch(unlistable, 'a value that can be listed', at);
  return values;
}

/**
 * A list is built as JSON text: `[[1],[null],[3]]`. Each item is an array of its own, since an
 * aggregate would skip a bare null.
 */
async function list(input: MeasureArgs): Promise<Expr> {
  const isTuple = input.has('fields');
  const values = isTuple ? await tupleFields(input) : [input.value];
  const rows = await input.rowsOf(...values);
  const item = call('pack', TEXT, ...values.map((value) => call('export', TEXT, asItem(value))));
  const items = rows.aggregate('join', TEXT, [item, text(','), ...values], {
    order: await orderOf(rows, values, input),
  });
  const element: ValueType = {
    kind: 'tuple',
    items: values.map((value) => value.type),
    single: !isTuple,
  };
  const bracketed = call('concat_ws', TEXT, text(''), text('['), items, text(']'));
  return retype(when(isPresent(items), bracketed), { kind: 'list', element });
}

async function joinedText(input: MeasureArgs): Promise<Expr> {
  const { value, context } = input;
  const rows = await input.rowsOf(value);
  const at = input.place('delimiter');
  const delimiter = readLiteral(input.settings.delimiter ?? ',', TEXT, context.time.zone, at);
  enforce(context.resolution.limits, 'expressionSize', String(delimiter.value).length, at);
  const spelled = textForm(asItem(value), context.time.calendar, input.place('field'));
  return rows.aggregate('join', TEXT, [spelled, delimiter, value], {
    order: await orderOf(rows, [value], input),
  });
}

/** Nulls come last in every sort, so to come first they take a term of their own. */
const reversed = (order: readonly Sort[]): Sort[] =>
  order.flatMap(({ by, descending }) => {
    const isSure = by.kind === 'column' && !by.path.length && !by.column.nullable;
    const nullsFirst = isSure ? [] : [{ by: isPresent(by), descending: false }];
    return [...nullsFirst, { by, descending: !descending }];
  });

/** The field of the row at one end of an order. */
function atEnd(end: 'first' | 'last'): Measure {
  return {
    types: LISTABLE,
    use: 'list',
    settings: ['field', 'filter', 'ordering'],
    needs: ['field', 'ordering'],
    async build(input) {
      const { value, context } = input;
      const at = input.place('ordering');
      if (!input.parsed.ordering?.length) throw wrongShape('an ordering', undefined, at);
      const rows = await input.rowsOf(value);
      const order = [...(await askedOrder(rows, input)), ...byIdentity(rows.grain, context, at)];
      // A view may have no primary key, and its answer must still be the same every time.
      if (context.row.resource?.table.key.length === 0) order.push(...sortsOf(value, false, at));
      return rows.aggregate('first', value.type, [value], {
        order: end === 'first' ? order : reversed(order),
      });
    },
  };
}

const gathering: Measure = {
  types: LISTABLE,
  use: 'list',
  settings: [...OF_A_FIELD, 'fields', 'ordering'],
  needs: [],
  build: list,
};

export const LISTS: Record<string, Measure> = {
  first: atEnd('first'),
  last: atEnd('last'),
  array_agg: gathering,
  jsonb_agg: gathering,
  string_agg: {
    types: ORDERED,
    use: 'list',
    settings: [...OF_A_FIELD, 'delimiter', 'ordering'],
    needs: ['field'],
    build: joinedText,
  },
};
