// The values that have a size: numbers and durations.
import type { FieldType } from '@lib/core';
import { asText } from './value-text.js';

const DURATION = /^(-?)P(\d+)DT(\d+)H(\d+)M([\d.]+)S$/;

export const isNumeric = (type?: FieldType) =>
  type === 'integer' || type === 'decimal' || type === 'float';

export const isAmount = (type?: FieldType) => isNumeric(type) || type === 'duration';

/** A duration as an answer spells it, in days, hours, minutes and seconds. */
function durationParts(value: unknown) {
  const [, sign, ...parts] = DURATION.exec(asText(value)) ?? [];
  return parts.length > 0 ? { sign, parts: parts.map(Number) } : undefined;
}

function partsText(parts: number[]): string {
  const units = parts.flatMap((amount, index) =>
    amount ? `${Number(amount.toFixed(2))}${'dhms'[index]}` : [],
  );
  return units.join(' ') || '0s';
}

/** "1d 2h 30m". */
export function durationText(value: unknown): string {
  const duration = durationParts(value);
  return duration ? duration.sign + partsText(duration.parts) : asText(value);
}

export function secondsText(seconds: number): string {
  const [minutes, hours, days] = [60, 3600, 86_400].map((unit) => Math.floor(seconds / unit));
  return partsText([days, hours % 24, minutes % 60, seconds % 60]);
}

/** What is drawn and compared: hours for a duration, and NaN for what is no amount. */
export function magnitude(value: unknown, { type }: { type?: FieldType }): number | null {
  if (value === null || value === undefined) return null;
  const duration = type === 'duration' && durationParts(value);
  if (!duration) return typeof value === 'number' || isNumeric(type) ? Number(value) : NaN;
  const [days, hours, minutes, seconds] = duration.parts;
  return (duration.sign ? -1 : 1) * (days * 24 + hours + minutes / 60 + seconds / 3600);
}
