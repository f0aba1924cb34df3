import { ago, and, filters, serverValue, type FilterTree } from 'nestjs-complex-filter/client';
import { Stage, type Customer, type Order } from './entities.js';
import { expectType } from './equal.js';

const { where, field, some, every, none } = filters<Order>();
expectType<ReturnType<typeof where>, FilterTree>(true);

// Paths
where('customer.referrer.referrer.orders.lines.order.customer.fullName', '*', 'ann');
where('customer__referrer.fullName__lower', '=', 'ann');
where('lines.quantity', '>', 2);
where('lines__count', '>', 2);
where('customer_id', '=', 'c1');
where('customer.pk', '=', 'c1');
where('pk', 'in', [1, 2]);
where('placedAt__iso_week_day', '=', 1);
where('placedAt__trunc__month', '=', '2024-01-01');
where('placedAt__date__year', '=', 2024);
where('dueDate__year', '=', 2024);
where('transitTime__hour', '>', 1);
where('device.screen.width', '>', 800);
where('extra.any.depth', '=', true);
// @ts-expect-error no such field
where('stag', '=', 'paid');
// @ts-expect-error no such field behind a relation
where('customer.name', '=', 'x');
// @ts-expect-error no such field behind a lazy relation
where('lines.amount', '=', 1);
// @ts-expect-error a method is no field
where('cancel', 'is_null');
// @ts-expect-error a to-one relation has no count
where('customer__count', '=', 1);
// @ts-expect-error a number has no year
where('id__year', '=', 2024);
// @ts-expect-error no such unit
where('placedAt__trunc__fortnight', 'is_null');
// @ts-expect-error a truncation needs its unit
where('placedAt__trunc', 'is_null');
// @ts-expect-error no such key in a typed JSON column
where('device.screen.height', '>', 1);

// Operators and values
where('stage', '=', Stage.Paid);
where('stage', 'in', ['draft', null]);
where('total', '>', 100);
where('serial', '>', 9007199254740993n);
where('placedAt', 'between', [ago({ days: 7 }), new Date()]);
where('shippedAt', '>', field('placedAt'));
where('transitTime', '<', 'P2D');
where('customer', 'me');
where('customer', '*', 'ann');
where('note', 'equals_any_case', 'Gift');
where('note', 'contains_case', 'Gift');
where('note', 'starts_with_case', field('rawHTMLBody'));
where('customer', 'ends_with_case', 'son');
where('note', 'is_null', false);
where('labels', 'has_any', ['a']);
where('device.plugins', 'has', 'pdf');
where('id', '=', serverValue<number>('latest_order'));
// @ts-expect-error not a member
where('channel', '=', 'phone');
// @ts-expect-error not text
where('note', '=', 1);
// @ts-expect-error nor here
where('note', 'contains_case', ['a']);
// @ts-expect-error not a number
where('id', '=', 'one');
// @ts-expect-error not the key's type
where('customer', '=', 1);
// @ts-expect-error undefined is no value
where('note', '=', undefined);
// @ts-expect-error nor in free-form JSON
where('extra.key', '=', undefined);
// @ts-expect-error the value is missing
where('id', '=');
// @ts-expect-error null has no order
where('id', '>', null);
// @ts-expect-error booleans have no order
where('isGift', '>', true);
// @ts-expect-error a range has two ends
where('id', 'between', [1]);
// @ts-expect-error me takes no value
where('customer', 'me', 'c1');
// @ts-expect-error not an array
where('id', 'has', 1);
// @ts-expect-error a date is no number
where('id', '>', ago({ days: 1 }));
// @ts-expect-error nor is this field
where('id', '>', field('placedAt'));
// @ts-expect-error no such field to compare with
field('placed');
// @ts-expect-error no such operator
where('note', 'regex', '^a');

// Quantifiers
some('lines', (line) => line.where('quantity', '>', 1));
every('customer.orders', (order) => order.none('lines'));
// @ts-expect-error the inner filter starts at the related entity
some('lines', (line) => line.where('stage', '=', 'paid'));
every('labels', (label) => label.where('each', '*', 'x'));
// @ts-expect-error neither a relation nor a list
none('note');

// Options
const snake = filters<
  Order,
  {
    naming: 'snake_case';
    fields: { total: number; age_days: number };
    operators: { regex: string; my_team: void };
  }
>();
snake.where('customer.full_name', 'regex', '^a');
snake.where('customer', 'my_team');
snake.where('placed_at__trunc__week', '>', new Date());
snake.where('raw_html_body', '*', 'p');
snake.where('address2_line', '*', 'p');
snake.where('country.local_name', '=', 'Suomi');
snake.where('device.osName', '=', 'linux');
snake.where('customer.preferences.darkMode', '=', true);
snake.where('customer.orders.total', '>', 100);
snake.where('age_days', '>', 3);
// @ts-expect-error the property's name is not public
snake.where('placedAt', 'is_null');
// @ts-expect-error nor behind a relation
snake.where('customer.fullName', 'is_null');
// @ts-expect-error JSON keys keep their spelling
snake.where('device.os_name', 'is_null');
// @ts-expect-error the operator's own value type
snake.where('note', 'regex', 1);
// @ts-expect-error without the option, names are the properties'
where('placed_at', 'is_null');

// Foreign keys that may be null
declare const customerId: string | null;
declare const order: Order;
where('customer', '=', customerId);
where('customer_id', 'in', [customerId]);
where('customerId', '=', customerId);
where('customer.referrer', '=', order.customer.referrer?.id ?? null);
const withColumn = filters<{ id: number; ownerId: string | null; owner?: Customer | null }>();
withColumn.where('ownerId', '=', customerId);
withColumn.where('owner', '=', customerId);
withColumn.where('owner_id', '=', null);

// Computed fields of related resources
const related = filters<Order, { related: [[Customer, { spent: number }]] }>();
related.where('customer.referrer.spent', '>', 100);
related.some('customer', (customer) => customer.where('spent', '>', 100));
// @ts-expect-error only a customer has it
related.where('lines.spent', '>', 100);
// @ts-expect-error it is a number
related.where('customer.spent', '=', true);

and(where('id', '>', 1), customerId ? where('customer', '=', customerId) : undefined);
