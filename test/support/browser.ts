import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  chromium,
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
} from 'playwright-core';

function findChromium(): string {
  // The headless shell comes first, because it runs these specs in half the time.
  const names = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('Put chromium on PATH, or set CHROMIUM_PATH.');
  return found;
}

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/**
 * Runs Chromium for a spec, and gives a way to open a page in a new profile. A test fails if its
 * page throws, breaks its Content-Security-Policy or asks another origin for anything.
 */
export function useBrowser() {
  let browser: Browser;
  const contexts: BrowserContext[] = [];
  const faults: string[] = [];

  beforeAll(
    async () => (browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS })),
  );
  afterAll(() => browser?.close());
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(faults.splice(0)).toEqual([]);
  });

  return async (url: string, options: BrowserContextOptions = {}) => {
    const context = await browser.newContext({
      viewport: { width: 1360, height: 850 },
      locale: 'en-US',
      timezoneId: 'UTC',
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    });
    contexts.push(context);
    context.setDefaultTimeout(20_000);
    await context.addInitScript(recordCanvasTexts);

    const page = await context.newPage();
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

/** Keeps what is written on a canvas in its `texts`, so that a test can read a chart's labels. */
function recordCanvasTexts() {
  const { prototype } = CanvasRenderingContext2D;
  const fillText = Reflect.get(prototype, 'fillText');
  prototype.fillText = function (text, ...place) {
    ((this.canvas as any).texts ??= new Set()).add(text);
    fillText.call(this, text, ...place);
  };
}
