import Big from 'big.js';
import { isInt64, plainDigits } from './numbers.js';
import { DAY, SECOND } from './time.js';

const AMOUNT = String.raw`(\d{1,20}(?:\.\d{1,12})?)`;
/** Years and months are left out: they have no fixed length. */
const ISO_DURATION = new RegExp(
  `^([+-])?P(?!$)(?:${AMOUNT}W)?(?:${AMOUNT}D)?` +
    `(?:T(?!$)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`,
  'i',
);
const SECONDS_PER_UNIT = [604_800, 86_400, 3_600, 60, 1];

function secondsOf(value: unknown): Big | undefined {
  const match = typeof value === 'string' ? ISO_DURATION.exec(value) : null;
  if (!match) {
    const digits = plainDigits(value);
    return digits === undefined ? undefined : new Big(digits);
  }
  const total = SECONDS_PER_UNIT.reduce(
    (sum, unit, i) => sum.plus(new Big(match[i + 2] ?? 0).times(unit)),
    new Big(0),
  );
  return match[1] === '-' ? total.neg() : total;
}

/** Microseconds, from ISO 8601 or a number of seconds. */
export function parseDuration(value: unknown): bigint | undefined {
  const micros = secondsOf(value)?.times(1e6).toFixed(0);
  return micros !== undefined && isInt64(micros) ? BigInt(micros) : undefined;
}

const pad = (value: bigint, width = 2): string => String(value).padStart(width, '0');

export function formatDuration(micros: bigint): string {
  if (micros < 0n) return `-${formatDuration(-micros)}`;
  const seconds = (micros % DAY) / SECOND;
  const fraction = micros % SECOND ? `.${pad(micros % SECOND, 6)}` : '';
  const [hours, minutes] = [pad(seconds / 3600n), pad((seconds / 60n) % 60n)];
  return `P${micros / DAY}DT${hours}H${minutes}M${pad(seconds % 60n)}${fraction}S`;
}

/** Seconds, always with a fraction, as Django REST framework writes a duration. */
export function formatSeconds(micros: bigint): string {
  if (micros < 0n) return `-${formatSeconds(-micros)}`;
  return `${micros / SECOND}.${pad(micros % SECOND, 6).replace(/0{1,5}$/, '')}`;
}
