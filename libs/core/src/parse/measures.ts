import { invalidRequest } from '../errors.js';
import type { Aggregation } from '../extend/providers.js';
import { splitCommonSettings } from './common-settings.js';
import { isLeftover } from './extra-keys.js';
import * as shape from './shape.js';
import type { AggregationNode, ExpressionNode, FilterNode, MeasureSettings } from './syntax.js';

/** A built-in type lists the settings of the language that it takes. */
export interface MeasureType extends Aggregation {
  readonly builtInSettings?: readonly string[];
}

/** What a measure needs of the parser of trees, which in turn reads the measures in a tree. */
interface Trees {
  filter(input: unknown, at: string, depth: number): FilterNode | undefined;
  expression(input: unknown, at: string, depth: number): ExpressionNode;
  bounded(value: unknown, at: string): void;
}

type Reader<T> = (value: unknown, at: string, trees: Trees, depth: number) => T;

const filter: Reader<MeasureSettings['filter']> = (value, at, trees, depth) =>
  trees.filter(value, at, depth);

const READERS: { readonly [Name in keyof MeasureSettings]-?: Reader<MeasureSettings[Name]> } = {
  field: shape.expectString,
  x: shape.expectString,
  y: shape.expectString,
  of: shape.expectString,
  index_by_group: shape.expectString,
  fields: shape.nameList,
  ordering: shape.nameList,
  within: shape.nameList,
  distinct: shape.optionalBoolean,
  sample: shape.optionalBoolean,
  continuous: shape.optionalBoolean,
  filter,
  additional_filter: filter,
  condition: filter,
  expression: (value, at, trees, depth) => trees.expression(value, at, depth),
};

const ALWAYS_TAKEN = ['default', 'index_by_group'];
const OF_OTHER_TYPES = ['field', 'filter', 'distinct'];

type Settings = Pick<MeasureType, 'settings' | 'builtInSettings'>;

function settingsOf(type: Settings | undefined): { ofLanguage: string[]; known: string[] } {
  const ofLanguage = [...(type?.builtInSettings ?? OF_OTHER_TYPES), ...ALWAYS_TAKEN];
  return { ofLanguage, known: [...ofLanguage, ...(type?.settings ?? [])] };
}

/** Reads one entry of `aggregations`. A type that `types` lacks is left for the resolver. */
export function parseMeasure(
  name: string,
  spec: unknown,
  at: string,
  trees: Trees,
  types: { get(name: string): Settings | undefined },
  depth = 1,
): AggregationNode {
  const { type: typeName, ...sent } = shape.expectObject(spec, at);
  const type = shape.expectString(typeName, `${at}.type`);
  const provider = types.get(type);
  const { ofLanguage, known } = settingsOf(provider);
  const given = Object.fromEntries(
    Object.entries(sent).filter(
      ([key, one]) => !shape.isAbsent(one) && !isLeftover(key, one, type, known),
    ),
  );
  if (provider) refuseOtherSettings(given, known, at);

  const settings: Record<string, unknown> = {};
  for (const [setting, value] of Object.entries(given)) {
    const place = shape.child(at, setting);
    const read = ofLanguage.includes(setting) && READERS[setting as keyof MeasureSettings];
    if (read) settings[setting] = read(value, place, trees, depth);
    else if (setting === 'default' || provider?.settings?.includes(setting)) {
      trees.bounded(value, place);
    }
    // A second copy of a filter would tie the plan to the filter's values.
    if (read === filter && (!provider || provider.builtInSettings)) given[setting] = true;
  }
  return { name, at, type, given, settings };
}

/**
 * Reads the measure in a tree's `measure` node, or its name. A tree can be read before the types of
 * measure are known, so this takes the settings of any type.
 */
export function parseMeasureInTree(
  data: unknown,
  at: string,
  trees: Trees,
  depth: number,
): AggregationNode {
  const spec = typeof data === 'string' ? { type: data } : shape.expectObject(data, at);
  const [placed] = Object.keys(splitCommonSettings(spec).common);
  if (placed) throw invalidRequest(`A measure in a tree has no ${placed}.`, `${at}.${placed}`);
  const anyType = { builtInSettings: Object.keys(READERS), settings: Object.keys(spec) };
  return parseMeasure('measure', spec, at, trees, { get: () => anyType }, depth);
}

/** Checks the settings of such a measure, once its type is known. */
export function checkSettings({ given, type, at }: AggregationNode, provider: Settings): void {
  const { known } = settingsOf(provider);
  const meant = Object.entries(given).filter(([key, one]) => !isLeftover(key, one, type, known));
  refuseOtherSettings(Object.fromEntries(meant), known, at);
}

function refuseOtherSettings(given: shape.JsonObject, known: readonly string[], at: string): void {
  if ('additional_filter' in given && !known.includes('additional_filter')) {
    const message = 'Only percent takes additional_filter. Use filter.';
    throw invalidRequest(message, `${at}.additional_filter`);
  }
  shape.refuseUnknownKeys(given, known, at);
}
