// Adds up the Jest reports in a folder. A step that failed without a failing test counts as one
// failure, and so does each test that was skipped.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const folder = process.argv[2];
const named = (suffix) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(suffix))
    .map((file) => basename(file, suffix));

let passed = 0;
const failures = new Map(named('.failed').map((step) => [step, 1]));
for (const step of named('.json')) {
  const report = JSON.parse(readFileSync(join(folder, `${step}.json`), 'utf8'));
  passed += report.numPassedTests;
  if (report.numTotalTests > report.numPassedTests)
    failures.set(step, report.numTotalTests - report.numPassedTests);
}

if (failures.size > 0) console.log(`\nFailed steps: ${[...failures.keys()].join(', ')}`);
console.log(
  `\n${passed} passed, ${[...failures.values()].reduce((sum, count) => sum + count, 0)} failed`,
);
process.exitCode = failures.size > 0 ? 1 : 0;
