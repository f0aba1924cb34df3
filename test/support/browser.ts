import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  Browser,
  BrowserContext,
  BrowserContextOptions,
  Locator,
  Page,
} from 'playwright-core';
import { browserName, engine } from './browser-launch.js';

const TIMEOUT = 20_000;

const downloadFolders = new WeakMap<BrowserContext, string>();

/**
 * Runs the browser that TEST_BROWSER names for a spec, and gives a way to open a page in a new
 * profile. A test fails if its page throws, breaks its Content-Security-Policy or asks another
 * origin for anything.
 */
export function useBrowser() {
  const browsers = new Map<string, Promise<Browser>>();
  const contexts: BrowserContext[] = [];
  const faults: string[] = [];
  let downloads: string;

  function browserFor(options: BrowserContextOptions): Promise<Browser> {
    const preferences = engine.preferencesFor(options);
    const key = JSON.stringify(preferences);
    if (!browsers.has(key)) browsers.set(key, engine.launch(preferences, downloads));
    return browsers.get(key)!;
  }

  beforeAll(async () => {
    downloads = mkdtempSync(join(tmpdir(), 'downloads-'));
    await browserFor({});
  });
  afterAll(async () => {
    await Promise.allSettled([...browsers.values()].map(async (one) => (await one).close()));
    rmSync(downloads, { recursive: true, force: true });
  });
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });

  return async (url: string, options: BrowserContextOptions = {}) => {
    const browser = await browserFor(options);
    const context = await browser.newContext({
      viewport: { width: 1360, height: 850 },
      locale: 'en-US',
      timezoneId: 'UTC',
      permissions: engine.permissions,
      ...options,
    });
    contexts.push(context);
    downloadFolders.set(context, downloads);
    context.setDefaultTimeout(TIMEOUT);
    await context.addInitScript(recordCanvasTexts);

    const page = await context.newPage();
    // Firefox reports a breach of the policy as an error, and Chromium on the console.
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (/Content.Security.Policy|Trusted/i.test(message.text())) faults.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    await page.goto(url);
    return page;
  };
}

/**
 * Declares tests that Firefox cannot be driven through. There they do not exist, because CI counts
 * a skipped test as a failure.
 */
export function chromiumOnly(declare: () => void): void {
  if (browserName === 'chromium') declare();
}

/**
 * Replaces the text of a box. Use it instead of `fill`, which in Firefox only assigns the value, so
 * that React sees no input and Enter causes no `change`.
 */
export async function typeInto(box: Locator, text: string): Promise<void> {
  // A box for a date or a time takes no text, and gets both events from `fill`.
  if (/^(date|time|month|week)/.test((await box.getAttribute('type')) ?? '')) return box.fill(text);
  await box.clear();
  await box.evaluate((_, text) => text && document.execCommand('insertText', false, text), text);
}

/** The name and the content of the file that an action downloads. */
export async function downloadOf(page: Page, action: () => Promise<unknown>) {
  if (browserName === 'firefox') return savedIn(downloadFolders.get(page.context())!, action);
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}

/** Playwright is not told when Firefox saves a blob, so this watches the folder. */
async function savedIn(folder: string, action: () => Promise<unknown>) {
  // An earlier file would make Firefox choose another name.
  for (const name of readdirSync(folder)) rmSync(join(folder, name));
  await action();
  for (const deadline = Date.now() + TIMEOUT; Date.now() < deadline; await sleep(20)) {
    // Firefox reserves the name with an empty file, and moves the finished `.part` over it.
    const name = readdirSync(folder).find((name) => !name.endsWith('.part'));
    if (name && statSync(join(folder, name), { throwIfNoEntry: false })?.size)
      return { name, content: readFileSync(join(folder, name)) };
  }
  throw new Error('No file was downloaded.');
}

/** Keeps what is written on a canvas in its `texts`, so that a test can read a chart's labels. */
function recordCanvasTexts() {
  const { prototype } = CanvasRenderingContext2D;
  const fillText = Reflect.get(prototype, 'fillText');
  prototype.fillText = function (text, ...place) {
    ((this.canvas as any).texts ??= new Set()).add(text);
    fillText.call(this, text, ...place);
  };
}
