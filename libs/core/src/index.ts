export type * from './wire/index.js';
export type { JsonSchema } from './wire/schemas.js';
export * as schemas from './wire/schemas.js';
export * from './errors.js';
export * from './limits.js';

export * from './model/build.js';
export type * from './model/expr.js';
export * from './model/links.js';
export * from './model/paths.js';
export * from './model/primitives.js';
export * from './model/query.js';
export * from './model/rows.js';
export type * from './model/schema.js';
export * from './model/types.js';
export * from './model/walk.js';

export type { Bindings } from './params/bindings.js';
export { ask, derive, type Given, itemsOf, pairOf, reveal } from './params/param.js';

export { bucketNumber, startOfBucket } from './values/bucket-numbers.js';
export { bucketFirstDay, startOfDay } from './values/buckets.js';
export { CURSOR_SECRET_BYTES } from './values/cursor.js';
export { parseDuration } from './values/duration.js';
export * from './values/folding.js';
export {
  doubleDigits,
  ExactNumber,
  isInt64,
  plainDigits,
  survivesDouble,
} from './values/numbers.js';
export * from './values/time.js';
export { UNIT_SIZES, WEEKDAYS } from './values/units.js';
export { Zone } from './values/zone.js';

export { parseOwnExpression } from './parse/definitions.js';
export * from './parse/list.js';
export { hasLongNumbers, parseJson } from './parse/json.js';
export * from './parse/query-string.js';
export * from './parse/request.js';
export {
  expectObject,
  expectString,
  isObject,
  isPlainObject,
  optionalMonth,
  refuseUnknownKeys,
  wholeNumber,
} from './parse/shape.js';
export { parsePage } from './parse/page.js';
export * from './parse/rows.js';

export * from './extend/fragment.js';
export type * from './extend/providers.js';
export * from './extend/registry.js';

export { type Access, ALL_USES } from './resources/access.js';
export type { Field } from './resources/fields.js';
export { ResourceCatalog } from './resources/catalog.js';
export type * from './resources/options.js';
export { summaryOf } from './resources/labels.js';
export { wordsOf } from './resources/names.js';
export { Resource } from './resources/resource.js';

export { checkDefinitions, resolveForAnyone } from './resolve/check-setup.js';
export { describe, describeRoot } from './resolve/describe.js';
export * from './resolve/list.js';
export { Plans } from './resolve/plans.js';
export type { ResolveOptions } from './resolve/request.js';
export { resolveRequest } from './resolve/root.js';
export { type Caller, type Environment, once, Resolution } from './resolve/resolution.js';
export { notDeleted } from './resolve/definitions.js';

export { addedTo, BUILT_IN_AGGREGATIONS, BUILT_IN_VOCABULARY } from './builtins/aggregations.js';
export { BUILT_IN_COMPARISONS, regexComparisons } from './builtins/comparisons.js';
export { ratio } from './functions/arithmetic.js';
export { dateOf } from './functions/calendar.js';
export { movedDay } from './functions/shift.js';
export { expandBucket, numberOf } from './functions/truncation.js';
export { BUILT_IN_FUNCTIONS } from './builtins/value-functions.js';

export { AGGREGATION } from './kinds/aggregation.js';
export type * from './kinds/kind.js';
export { ROW } from './kinds/row.js';
export { ROWS } from './kinds/rows.js';

export * from './present/answer.js';
export * from './present/cells.js';
export * from './present/rows.js';
export type { Style } from './present/values.js';
export * from './present/size.js';
export * from './present/slices.js';
