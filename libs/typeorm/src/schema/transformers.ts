// A transformer is two opaque functions, so it is tried on a few values at start. Where it turns
// out to be a well-known way to store a type, such as a `Date` as Unix seconds, the column gets
// that type and SQL does the conversion, so that buckets and arithmetic work. Any other transformer
// becomes a codec, which converts a filter's values and an answer's keys in JavaScript.
import * as core from '@lib/core';
import type { Codec, ValueType } from '@lib/core';
import type { ValueTransformer } from 'typeorm';
import type { ColumnType } from './column-types.js';
import { attempt, dayOf, localMidnight, type Steps, stepsOf, timeOf } from './steps.js';
import { type Content, flag, isoText, UNIX_UNITS, unixTime } from './stored-forms.js';

const { isOneOf, NUMBERS } = core;

const WHOLE_SAMPLES = ['0', '1', '-1', '38', '12345'];
const FRACTION_SAMPLE = '123456789';
/** In winter and in summer. Their days, months and years are in three different orders. */
const TIMES = [
  Date.UTC(2019, 11, 3, 13, 4, 5),
  Date.UTC(2021, 6, 25, 3, 4, 5),
  Date.UTC(2022, 0, 14, 9),
];
const DAYS = TIMES.map((time) => new Date(time).toISOString().slice(0, 10));
/** Invalid as UTF-8, so that a transformer that keeps text in bytes cannot pass for one of ids. */
const UUID = 'f0e1d2c3-b4a5-4697-8879-6a5b4c3d2e1f';
/** With every single letter and digit, since a table of codes may let other texts through. */
const TEXT_SAMPLES = [
  ...['Ann Lee', 'ann.lee@Example.com', 'https://example.com/a?b=1', 'Café 50%, a_b-c', '+4912345'],
  ...'0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ',
];

const SPELLINGS = {
  same: (text: string) => text,
  lower: (text: string) => text.toLowerCase(),
  upper: (text: string) => text.toUpperCase(),
};

/** What a column holds once its transformer is applied. */
export function transformed(
  stored: Content,
  transformer: ValueTransformer | ValueTransformer[],
  driverGives: ColumnType['driverGives'],
): Content | undefined {
  const steps = stepsOf(transformer, stored, driverGives);
  if (keepsValues(steps, stored.type)) return stored;
  if (stored.storage?.as === 'bytes') {
    const isId = attempt(() => steps.to(steps.from(UUID))) === UUID;
    if (!isId || typeof steps.from(UUID) !== 'string') return undefined;
  }
  const known = asFlag(steps, stored) ?? asUnixTime(steps, stored) ?? asIsoText(steps, stored);
  if (known) return known;
  const codec = codecOf(steps, stored.type);
  const spelling = codec.shown ? undefined : spellingOf(steps, stored.type);
  const varies = variesEachTime(steps);
  return { ...stored, type: { ...stored.type, codec: { ...codec, spelling, varies } } };
}

/** Whether only the form in JavaScript changes, as from a decimal's text to a number. */
function keepsValues({ from }: Steps, type: ValueType): boolean {
  const all = <T>(samples: T[], keeps: (sample: T) => boolean): boolean =>
    samples.every((sample) => attempt(() => keeps(sample)));
  switch (type.kind) {
    case 'instant':
      return all(TIMES, (time) => timeOf(from(new Date(time))) === time);
    case 'date':
      return all(DAYS, (day) => dayOf(from(day)) === day);
    case 'boolean':
      return all([true, false], (value) => from(value) === value);
    case 'uuid':
      return all([UUID], (uuid) => String(from(uuid)).toLowerCase() === uuid);
    default:
      return (
        isOneOf(type, NUMBERS) &&
        all(samplesOf(type), (digits) => {
          const shown = from(digits) ?? undefined;
          // `value ? Number(value) : null` is a common way to write one.
          if (shown === undefined) return digits === '0';
          return timeOf(shown) === undefined && Number(shown) === Number(digits);
        })
      );
  }
}

function samplesOf({ kind, scale = FRACTION_SAMPLE.length }: ValueType): string[] {
  const fraction = kind === 'integer' || !scale ? [] : [`4.${FRACTION_SAMPLE.slice(0, scale)}`];
  return [...WHOLE_SAMPLES, ...fraction];
}

function asFlag({ to, from }: Steps, { type }: Content): Content | undefined {
  const [yes, no] = [true, false].map((value) => attempt(() => to(value)));
  const shows = (value: unknown): unknown => attempt(() => from(value));
  if (shows(yes) !== true || shows(no) !== false) return undefined;
  const third = isOneOf(type, NUMBERS) ? '7' : 'other';
  return flag(type, [yes, no], type.kind !== 'boolean' && shows(third) === true);
}

function asUnixTime({ from }: Steps, { type }: Content): Content | undefined {
  if (!isOneOf(type, NUMBERS)) return undefined;
  const unit = UNIX_UNITS.find((_, i) =>
    TIMES.every((time) => attempt(() => timeOf(from(String((time / 1000) * 1000 ** i)))) === time),
  );
  return unit && unixTime(unit);
}

function asIsoText({ to, from }: Steps, { type }: Content): Content | undefined {
  if (type.kind !== 'text') return undefined;
  const shows = (text: unknown): unknown => attempt(() => from(text));
  // A `to` that wants an object of some library fails on a Date. Then `from` alone decides.
  const written = (date: Date, otherwise: string): unknown => attempt(() => to(date)) ?? otherwise;
  const isDate = DAYS.every(
    (day) =>
      timeOf(shows(day)) !== undefined &&
      dayOf(shows(day)) === day &&
      written(new Date(timeOf(shows(day)) as number), day) === day,
  );
  if (isDate && typeof shows(DAYS[0]) === 'object') return isoText(core.DATE, 'UTC');
  const isInstant = TIMES.every((time) => {
    const text = written(new Date(time), new Date(time).toISOString());
    const isIso = typeof text === 'string' && timeOf(text) === time;
    return isIso && typeof shows(text) === 'object' && timeOf(shows(text)) === time;
  });
  return isInstant ? isoText(core.INSTANT, 'UTC') : undefined;
}

/**
 * What `to` writes is tried too, since a `from` that decrypts may let plain text through. A text
 * that `from` throws on is one that the column does not hold.
 */
function spellingOf({ to, from }: Steps, type: ValueType): Codec['spelling'] {
  if (!isOneOf(type, core.TEXTS)) return undefined;
  const samples = type.members?.map(String) ?? (type.kind === 'uuid' ? [UUID] : TEXT_SAMPLES);
  const written = samples.map((sample) => attempt(() => to(sample)));
  const pairs = [...samples, ...written.filter((text) => typeof text === 'string')]
    .map((held) => ({ held, json: attempt(() => JSON.stringify(from(held))) }))
    .filter(({ json }) => json !== undefined);
  if (!pairs.length) return undefined;
  return (['same', 'lower', 'upper'] as const).find((name) =>
    pairs.every(({ held, json }) => json === JSON.stringify(SPELLINGS[name](held))),
  );
}

function variesEachTime({ to }: Steps): boolean {
  const [one, other] = [1, 2].map(() => attempt(() => to(TEXT_SAMPLES[0])));
  return typeof one === 'string' && one !== other;
}

function codecOf({ to, from }: Steps, stored: ValueType): Codec {
  const throughBoth = (value: unknown): unknown => attempt(() => from(to(value)));
  const isInOrder = (samples: unknown[]): boolean => {
    const held = samples.map((sample) => attempt(() => to(sample)) as string | number);
    const keys = isOneOf(stored, NUMBERS)
      ? held.map(Number)
      : stored.kind === 'text'
        ? held.map(String)
        : held;
    return keys.every((key, i) => !i || !(key <= keys[i - 1]));
  };

  // A day is held as its midnight, either in UTC or in the zone of the process.
  for (const midnight of [(day: string) => new Date(day), localMidnight]) {
    const keepsDay = (day: string): boolean => {
      const start = midnight(day).getTime();
      return [start, start + 3_600_000].every(
        (time) => timeOf(throughBoth(new Date(time))) === start,
      );
    };
    if (!DAYS.every(keepsDay)) continue;
    return {
      shown: core.DATE,
      reorders: !isInOrder(DAYS.map(midnight)),
      toStored: (day) => to(midnight(day as string)),
      fromStored: (value) => dayOf(from(value)),
    };
  }
  const codec = { toStored: to, fromStored: from };
  const dates = TIMES.map((time) => new Date(time));
  if (throughBoth(dates[0]) instanceof Object && timeOf(throughBoth(dates[0])) === TIMES[0]) {
    return { ...codec, shown: core.INSTANT, reorders: !isInOrder(dates) };
  }
  if (throughBoth(true) === true && throughBoth(false) === false && throughBoth(9) !== 9) {
    return { ...codec, shown: core.BOOLEAN };
  }
  const numbers = [9, 10, 200];
  const showsNumbers =
    numbers.every((number) => throughBoth(number) === number) && throughBoth('9') !== '9';
  return showsNumbers ? { ...codec, shown: core.FLOAT, reorders: !isInOrder(numbers) } : codec;
}
