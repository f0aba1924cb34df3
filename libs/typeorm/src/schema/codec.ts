import { type Codec, isOneOf, NUMBERS, type ValueType } from '@lib/core';
import type { ValueTransformer } from 'typeorm';

const WHOLE_SAMPLES = ['0', '1', '-1', '38', '12345'];
const FRACTION_SAMPLE = '123456789';
const INSTANT_SAMPLES = [Date.UTC(2021, 0, 2, 3, 4, 5, 678), Date.UTC(2021, 6, 2, 3, 4, 5, 678)];

/** Nothing for a transformer that only changes how a value is held in JavaScript, such as a decimal's text to a number. */
export function codecOf(
  transformer: ValueTransformer | ValueTransformer[],
  type: ValueType,
): Codec | undefined {
  const steps = [transformer].flat();
  const codec: Codec = {
    toStored: (value) => steps.reduce((current, step): unknown => step.to(current), value),
    fromStored: (value) => steps.reduceRight((current, step): unknown => step.from(current), value),
  };
  return keepsValues(codec, type) ? undefined : codec;
}

/** A transformer is opaque, so it is tried on a few values, given as the driver would give them. */
function keepsValues(codec: Codec, type: ValueType): boolean {
  try {
    if (type.kind === 'instant') return INSTANT_SAMPLES.every((time) => keepsInstant(codec, time));
    return (
      isOneOf(type, NUMBERS) && samplesOf(type).every((digits) => keepsNumber(codec, digits, type))
    );
  } catch {
    return false;
  }
}

function samplesOf({ kind, scale = FRACTION_SAMPLE.length }: ValueType): string[] {
  return kind === 'integer' || !scale
    ? WHOLE_SAMPLES
    : [...WHOLE_SAMPLES, `4.${FRACTION_SAMPLE.slice(0, scale)}`];
}

function keepsNumber(codec: Codec, digits: string, type: ValueType): boolean {
  const shown = codec.fromStored(
    type.kind === 'decimal' || type.bits === 64 ? digits : Number(digits),
  );
  // `value ? Number(value) : null` is a common way to write one.
  return shown === null || shown === undefined ? digits === '0' : Number(shown) === Number(digits);
}

function keepsInstant(codec: Codec, time: number): boolean {
  const shown = codec.fromStored(new Date(time));
  return typeof shown === 'object' && Number(shown) === time;
}
