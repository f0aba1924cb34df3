import { IANAZone } from 'luxon';
import { entryOf, QueryError, quote } from '../errors.js';

const DAY = 86_400;
const CACHED_DAYS = 4_096;
const IANA_NAME = /^(?!SystemV)[A-Za-z][\w+-]{1,30}(\/[\w+-]{1,30}){0,2}$/i;

/** PostgreSQL reads these as abbreviations with one offset, so they go by the places that the IANA links them to. */
const ABBREVIATED: Record<string, string> = {
  UTC: 'UTC',
  UCT: 'UTC',
  GMT: 'UTC',
  'ETC/UTC': 'UTC',
  CET: 'Europe/Brussels',
  MET: 'Europe/Brussels',
  EET: 'Europe/Athens',
  WET: 'Europe/Lisbon',
  EST: 'America/Panama',
  MST: 'America/Phoenix',
  HST: 'Pacific/Honolulu',
};

/** An IANA time zone. Times are whole seconds since 1970: an instant in UTC, a wall time as if its clock were UTC's. */
export class Zone {
  private static readonly known = new Map<string, Zone>();
  private readonly offsetsAtMidnight = new Map<number, number>();

  private constructor(
    readonly name: string,
    private readonly rules: IANAZone,
  ) {}

  static named(name: unknown, at?: string): Zone {
    const spelled = typeof name === 'string' && IANA_NAME.test(name) ? name.toUpperCase() : '';
    let zone = Zone.known.get(spelled);
    if (zone) return zone;
    const ianaName = entryOf(ABBREVIATED, spelled) ?? (spelled.length > 3 ? String(name) : '');
    if (!IANAZone.isValidZone(ianaName)) {
      throw new QueryError(
        'invalid_value',
        `${quote(name)} is not an IANA time zone, such as 'Europe/Paris'.`,
        at,
      );
    }
    Zone.known.set(spelled, (zone = new Zone(ianaName, IANAZone.create(ianaName))));
    return zone;
  }

  /** Seconds east of UTC. */
  offsetAt(instant: number): number {
    if (this.name === 'UTC') return 0;
    const day = Math.floor(instant / DAY);
    const offset = this.offsetAtMidnight(day);
    return offset === this.offsetAtMidnight(day + 1) ? offset : this.lookUp(instant);
  }

  /** A wall time that a clock change skips is read with the offset before it. `repeated` picks one that occurs twice. */
  instantAt(wall: number, repeated: 'first' | 'second' = 'first'): number {
    const [before, after] = [this.offsetAt(wall - DAY), this.offsetAt(wall + DAY)];
    const [preferred, other] = repeated === 'first' ? [before, after] : [after, before];
    return (
      wall -
      ([preferred, other].find((offset) => this.offsetAt(wall - offset) === offset) ?? before)
    );
  }

  /** The offset without the cache, which a scan over centuries would only churn. */
  lookUp(instant: number): number {
    return Math.round(this.rules.offset(instant * 1000) * 60);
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
