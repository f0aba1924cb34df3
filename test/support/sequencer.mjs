import Sequencer from '@jest/test-sequencer';

// In a fresh clone Jest takes a file's size for its duration. These take long whatever their size,
// and one that starts last leaves the other cores idle.
const LONG = /properties|column-store.(life|files|rows|limits)|citus.rows|swagger\.browser/;

export default class LongFirst extends Sequencer {
  async sort(tests) {
    const isLong = ({ path }) => Number(LONG.test(path));
    return (await super.sort(tests)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}
