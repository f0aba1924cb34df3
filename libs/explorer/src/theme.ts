import { byId } from './dom.js';

const STORED_AS = 'complex-filter-explorer-theme';

/** Follows the system until the user flips the switch, whose position is then remembered. */
export function setUpTheme(changed: () => void) {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const toggle = byId('theme');
  let chosen = withStorage((storage) => storage.getItem(STORED_AS));
  const isDark = () => (chosen ? chosen === 'dark' : system.matches);

  function apply() {
    document.documentElement.style.colorScheme = isDark() ? 'dark' : 'light';
    toggle.ariaChecked = String(isDark());
    changed();
  }
  toggle.onclick = () => {
    const theme = (chosen = isDark() ? 'light' : 'dark');
    withStorage((storage) => storage.setItem(STORED_AS, theme));
    apply();
  };
  system.onchange = apply;
  apply();
}

/** A browser that blocks storage throws on any access to it. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
