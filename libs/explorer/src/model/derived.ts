// The columns that can be added to a measure.
import { isAmount, magnitude } from './amounts.js';
import {
  axisOf,
  isSpread,
  keyColumns,
  measureColumn,
  type KeyColumn,
  type MeasureColumn,
} from './columns.js';
import type { Derivation, Exploration, Measure } from './exploration.js';
import type { Schema } from './schema.js';
import { canStartTimeline } from './timeline.js';
import { listed } from './wording.js';

interface Setting {
  base: MeasureColumn;
  keys: KeyColumn[];
  exploration: Exploration;
}

interface Rule {
  label: string;
  /** Whether it means something here. A share of averages would not. */
  applies: (setting: Setting) => boolean;
  /** What its columns have that the measure's has not. `nameFor` makes a free name. */
  columns: (setting: Setting, nameFor: (suffix: string) => string) => Partial<MeasureColumn>[];
}

const PERCENT = { style: 'percent', minimumFractionDigits: 1 } as const;
const AS_CHANGE: Partial<MeasureColumn> = {
  type: 'float',
  additive: false,
  format: { ...PERCENT, signDisplay: 'exceptZero' },
};

const adds = ({ base, exploration }: Setting) =>
  base.additive && !isSpread(base.measure, exploration);

/** Two periods' amounts can be compared only if they are known to be in one currency. */
const isComparable = ({ base: { type, money }, keys }: Setting) =>
  isAmount(type) && (!money || Boolean(money.currency)) && keys.some(({ bucket }) => bucket);

export const DERIVATIONS: Record<Derivation, Rule> = {
  // The server's share is of the sum of the groups, which counts a ticket once for each of its
  // tags. This one is of the total, as the table shows it.
  share: {
    label: 'share',
    applies: (setting) => adds(setting) && setting.keys.length > 0,
    columns({ base, keys }, nameFor) {
      const currencies = keys.filter(({ name }) => name === base.money?.currency);
      const others = keys.filter((key) => !currencies.includes(key));
      // With several keys, a share is taken within each step of the chart's axis.
      const within = [...(others.length > 1 ? [axisOf(others)] : []), ...currencies];
      const each = listed(within.map(({ bucket, label }) => bucket ?? label));
      return [
        {
          name: nameFor('share'),
          label: `share of ${base.label}${each && ` in each ${each}`}`,
          type: 'float',
          format: PERCENT,
          rowsOf: base.name,
          within,
          compute(row, whole) {
            const [part, all] = [row, whole].map((of) => magnitude(of?.[base.name], base));
            return part === null || !all ? null : part / all;
          },
        },
      ];
    },
  },
  change: {
    label: 'change',
    applies: isComparable,
    columns: ({ base }, nameFor) => [
      {
        ...AS_CHANGE,
        name: nameFor('change'),
        label: `change in ${base.label}`,
        spec: { type: 'change', of: base.name },
      },
    ],
  },
  running_total: {
    label: 'running total',
    applies: (setting) => adds(setting) && isComparable(setting),
    columns: ({ base }, nameFor) => [
      {
        name: nameFor('running_total'),
        label: `running total of ${base.label}`,
        spec: { type: 'running_total', of: base.name },
      },
    ],
  },
  last_year: {
    label: 'against last year',
    applies: (setting) => isComparable(setting) && Boolean(setting.exploration.timeline),
    columns({ base }, nameFor) {
      const name = nameFor('last_year');
      const spec = base.spec && { ...base.spec, shift: { years: 1 } };
      return [
        { name, label: `${base.label} a year earlier`, rowsOf: name, spec },
        {
          ...AS_CHANGE,
          name: nameFor('against_last_year'),
          label: `change in ${base.label} against last year`,
          compute(row) {
            const [now, then] = [base.name, name].map((each) => magnitude(row[each], base));
            return now === null || !then ? null : (now - then) / Math.abs(then);
          },
        },
      ];
    },
  },
};

const KINDS = Object.keys(DERIVATIONS) as Derivation[];

export function derivedColumns(
  setting: Setting,
  freeName: (wanted: string) => string,
): MeasureColumn[] {
  const { base } = setting;
  const nameFor = (suffix: string) => freeName(`${base.name}_${suffix}`);
  const inherited = { ...base, spec: undefined, rowsOf: undefined };
  return KINDS.filter((kind) => base.measure.derived?.includes(kind))
    .filter((kind) => DERIVATIONS[kind].applies(setting))
    .flatMap((kind) =>
      DERIVATIONS[kind]
        .columns(setting, nameFor)
        .map((own) => ({ ...inherited, derived: { kind, of: base.name }, ...own })),
    );
}

/** What a measure can have here. Last year starts a timeline, so it is tried on one. */
export function derivationsFor(measure: Measure, exploration: Exploration, schema: Schema) {
  const applies = (kind: Derivation, on: Exploration) => {
    const base = measureColumn('', measure, on, schema);
    return DERIVATIONS[kind].applies({ base, keys: keyColumns(on, schema), exploration: on });
  };
  const onTimeline: Exploration = { ...exploration, timeline: { unit: 'year', at: '' } };
  const mayHaveTimeline = exploration.timeline ?? canStartTimeline(exploration, schema);
  return KINDS.filter((kind) =>
    kind === 'last_year'
      ? mayHaveTimeline && applies(kind, onTimeline)
      : applies(kind, exploration),
  );
}
