import { entryOf, invalidValue, quote } from '../errors.js';
import { ABBREVIATED, RENAMED } from './zone-names.js';

const DAY = 86_400;
const CACHED_DAYS = 4_096;
/** A `Date` holds no time further from 1970 than this. */
const FURTHEST = 8.64e12;
const IANA_NAME = /^(?!SystemV)[A-Za-z][\w+-]{1,30}(\/[\w+-]{1,30}){0,2}$/i;
/** A space stands for the `+` that a URL turned into one. */
const FIXED_OFFSET = /^(?:UTC|GMT)?([+ -])(0?\d|1[0-4])(?::?([0-5]\d))?$/i;
const PRINTED_OFFSET = /([+−-])(\d+)(?::(\d\d))?(?::(\d\d))?$/;

function secondsEast([, sign, hours, minutes = '0', seconds = '0']: RegExpExecArray): number {
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '+' || sign === ' ' ? size : 0 - size;
}

/** Prints little more than the offset, which takes a microsecond. A whole date takes ten. */
function offsetPrinter(timeZone: string): Intl.DateTimeFormat | undefined {
  try {
    return new Intl.DateTimeFormat('en-US', {
      timeZone,
      weekday: 'narrow',
      timeZoneName: 'longOffset',
    });
  } catch {
    return undefined;
  }
}

/**
 * An IANA time zone, or a fixed offset. Times are whole seconds since 1970: an instant in UTC, a
 * wall time as if its clock were UTC's.
 */
export class Zone {
  private static readonly known = new Map<string, Zone>();
  private readonly offsetsAtMidnight = new Map<number, number>();
  private readonly offsetsByPrint = new Map<string, number>();

  private constructor(
    readonly name: string,
    /** Seconds east of UTC, or what knows them for each instant. */
    private readonly rules: number | Intl.DateTimeFormat,
  ) {}

  static named(name: unknown, at?: string): Zone {
    const given = typeof name === 'string' ? name : '';
    const key = given.toUpperCase();
    const zone = Zone.known.get(key) ?? Zone.atOffset(given) ?? Zone.ofPlace(given);
    if (!zone) {
      const expected = "an IANA time zone, such as 'Europe/Paris', or an offset, such as '+02:00'";
      throw invalidValue(`${quote(name)} is not ${expected}.`, at);
    }
    Zone.known.set(key, zone);
    return zone;
  }

  private static atOffset(name: string): Zone | undefined {
    const match = FIXED_OFFSET.exec(name);
    if (!match) return undefined;
    const [, sign, hours, minutes = '00'] = match;
    const east = secondsEast(match);
    const spelled = `${sign === '-' ? '-' : '+'}${hours.padStart(2, '0')}:${minutes}`;
    return new Zone(east ? spelled : 'UTC', east);
  }

  private static ofPlace(name: string): Zone | undefined {
    const place = entryOf(ABBREVIATED, name.toUpperCase()) ?? (name.length > 3 ? name : '');
    if (place === 'UTC' || name === 'Z') return new Zone('UTC', 0);
    const printer = IANA_NAME.test(place) ? offsetPrinter(place) : undefined;
    return printer && new Zone(place, printer);
  }

  /** Seconds east of UTC, if the zone is nothing but an offset. */
  get fixedOffset(): number | undefined {
    return typeof this.rules === 'number' ? this.rules : undefined;
  }

  /** What the IANA calls the zone today: `Asia/Kolkata` for `Asia/Calcutta`. */
  get currentName(): string {
    if (typeof this.rules === 'number') return this.name;
    const { timeZone } = this.rules.resolvedOptions();
    return entryOf(RENAMED, timeZone) ?? timeZone;
  }

  /** Seconds east of UTC. */
  offsetAt(instant: number): number {
    if (typeof this.rules === 'number') return this.rules;
    const day = Math.floor(instant / DAY);
    const offset = this.offsetAtMidnight(day);
    return offset === this.offsetAtMidnight(day + 1) ? offset : this.lookUp(instant);
  }

  /**
   * A wall time that a clock change skips is read with the offset before the change, and one that
   * occurs twice as its first turn. JavaScript's `Date` does the same.
   */
  instantAt(wall: number): number {
    const [before, after] = [this.offsetAt(wall - DAY), this.offsetAt(wall + DAY)];
    const fits = (offset: number): boolean => this.offsetAt(wall - offset) === offset;
    return wall - ([before, after].find(fits) ?? before);
  }

  /** The offset without the cache, which a scan over centuries would only churn. */
  lookUp(instant: number): number {
    if (typeof this.rules === 'number') return this.rules;
    const print = this.rules.format(Math.max(-FURTHEST, Math.min(instant, FURTHEST)) * 1000);
    let offset = this.offsetsByPrint.get(print);
    if (offset === undefined) {
      const match = PRINTED_OFFSET.exec(print);
      this.offsetsByPrint.set(print, (offset = match ? secondsEast(match) : 0));
    }
    return offset;
  }

  private offsetAtMidnight(day: number): number {
    let offset = this.offsetsAtMidnight.get(day);
    if (offset === undefined) {
      if (this.offsetsAtMidnight.size >= CACHED_DAYS) this.offsetsAtMidnight.clear();
      this.offsetsAtMidnight.set(day, (offset = this.lookUp(day * DAY)));
    }
    return offset;
  }
}
