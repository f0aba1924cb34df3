import { IANAZone } from 'luxon';
import {
  clockChanges,
  FIRST,
  LAST_LISTED,
} from '../../libs/sql/src/dialects/standard/clock-changes.js';

// Rules that ended, half-hour changes, changes a week apart, a skipped day, and both hemispheres.
const ZONES = [
  'Europe/Berlin',
  'Asia/Gaza',
  'Australia/Lord_Howe',
  'Africa/Casablanca',
  'America/Recife',
  'Pacific/Apia',
  'Africa/Cairo',
];

describe.each(ZONES)('the clock changes of %s', (name) => {
  const secondsEast = (at: number) => Math.round(IANAZone.create(name).offset(at * 1000) * 60);

  it('are each at the very second', () => {
    const { changes } = clockChanges(name);
    const measured = changes.map(({ at }) => ({
      at,
      before: secondsEast(at - 1),
      after: secondsEast(at),
    }));
    expect(changes).toEqual(measured);
  });

  it('leave none out', () => {
    const { changes, offsets } = clockChanges(name);
    const wrong: number[] = [];
    for (let at = FIRST, passed = 0; at < LAST_LISTED; at += 53 * 86_400) {
      while (changes[passed]?.at <= at) passed++;
      if (offsets[passed] !== secondsEast(at)) wrong.push(at);
    }
    expect(wrong).toEqual([]);
  });
});
