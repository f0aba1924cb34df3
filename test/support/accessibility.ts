import axe from 'axe-core';
import type { Page } from 'playwright-core';

/** Runs axe-core's default rules on the page as it is now, and fails with what they find. */
export async function expectAccessible(page: Page): Promise<void> {
  // A script tag would break the page's Content-Security-Policy.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(`${axe.source};0`);

  const violations = await page.evaluate(async () => {
    const results = await (window as unknown as { axe: typeof axe }).axe.run({
      resultTypes: ['violations'],
    });
    return results.violations;
  });
  if (violations.length > 0)
    throw new Error(`The page is not accessible.\n\n${violations.map(explain).join('\n\n')}`);
}

function explain({ id, impact, help, nodes }: axe.Result): string {
  const places = nodes.map(({ target, html, failureSummary = '' }) =>
    [`  ${target.join(' ')}`, html, ...failureSummary.split('\n')].join('\n    '),
  );
  return [`${id} (${impact}): ${help}`, ...places].join('\n');
}
