import { jest } from '@jest/globals';

const REAL_TIMERS = [
  ...['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
  ...['setImmediate', 'clearImmediate', 'nextTick', 'queueMicrotask', 'performance', 'hrtime'],
] as 'nextTick'[];

/** Makes `Date` stand still until `jest.useRealTimers()`, while the timers keep running. */
export function stopCalendarAt(now: string): void {
  jest.useFakeTimers({ now: new Date(now), doNotFake: REAL_TIMERS });
}
