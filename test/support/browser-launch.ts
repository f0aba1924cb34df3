import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, firefox, type Browser, type BrowserContextOptions } from 'playwright-core';

type Preferences = Record<string, string | number | boolean>;

export interface Engine {
  /** What this browser can take from a context's options only as it starts. */
  preferencesFor: (options: BrowserContextOptions) => Preferences;
  launch: (preferences: Preferences, downloadsPath: string) => Promise<Browser>;
  permissions: string[];
}

function findProgram(variable: string, names: string[]): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env[variable] ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error(`Put one of ${names.join(', ')} on PATH, or set ${variable}.`);
  return found;
}

// The headless shell comes first, because it runs these specs in half the time.
const CHROMIUMS = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];

const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const FIREFOX_PREFERENCES = {
  // Firefox is to call nobody. Should a later release add a service, it can look up no name but
  // localhost.
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.update.enabled': false,
  'browser.safebrowsing.update.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.unified': false,

  // Firefox has no permission for the clipboard, and would show a "Paste" button instead.
  'dom.events.testing.asyncClipboard': true,

  // As in headless Chromium, a scroll bar takes no room.
  'ui.useOverlayScrollbars': 1,

  // The list of downloads would open over the page and take the focus.
  'browser.download.alwaysOpenPanel': false,

  // One process serves page after page, instead of a new one for each.
  'fission.autostart': false,
  'dom.ipc.processCount': 1,
  'dom.ipc.keepProcessesAlive.web': 1,
  'dom.ipc.processPrelaunch.enabled': false,
  'browser.newtab.preload': false,
};

const [FINGER, MOUSE] = [1, 6];

const ENGINES: Record<string, Engine> = {
  chromium: {
    preferencesFor: () => ({}),
    launch: (_, downloadsPath) =>
      chromium.launch({
        executablePath: findProgram('CHROMIUM_PATH', CHROMIUMS),
        args: CHROMIUM_FLAGS,
        downloadsPath,
      }),
    permissions: ['clipboard-read', 'clipboard-write'],
  },

  // The system's own Firefox, over WebDriver BiDi. From 1.65 on, playwright-core opens no page
  // without `emulation.setMediaFeaturesOverride`, which Firefox ESR 153 lacks, so it is pinned.
  firefox: {
    // Playwright would silently ignore these options.
    preferencesFor: ({ colorScheme, reducedMotion, forcedColors, hasTouch, isMobile }) => ({
      'layout.css.prefers-color-scheme.content-override': colorScheme === 'dark' ? 0 : 1,
      'ui.prefersReducedMotion': reducedMotion === 'reduce' ? 1 : 0,
      'browser.display.document_color_use': forcedColors === 'active' ? 2 : 1,
      'dom.w3c_touch_events.enabled': hasTouch ? 1 : 0,
      'ui.primaryPointerCapabilities': hasTouch ? FINGER : MOUSE,
      'ui.allPointerCapabilities': hasTouch ? FINGER : MOUSE,
      'dom.meta-viewport.enabled': !!isMobile,
    }),
    launch: (preferences, downloadsPath) =>
      firefox.launch({
        channel: 'moz-firefox',
        executablePath: findProgram('FIREFOX_PATH', ['firefox-esr', 'firefox']),
        firefoxUserPrefs: { ...FIREFOX_PREFERENCES, ...preferences },
        downloadsPath,
        // Without this, a release ignores `services.settings.server`.
        env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
      }),
    permissions: [],
  },
};

export const browserName = process.env.TEST_BROWSER || 'chromium';
if (!Object.hasOwn(ENGINES, browserName))
  throw new Error(`Unknown TEST_BROWSER. Choose from: ${Object.keys(ENGINES).join(', ')}.`);

export const engine = ENGINES[browserName];
