import type { Api } from './api.js';
import { byId } from './dom.js';

export const openSignIn = () => byId('auth').showPopover();

/** The panel is a popover, so Escape and a click beside it close it. */
export function setUpSignIn(api: Api, header: string, changed: () => void) {
  const [name, value] = ['auth-name', 'auth-value'].map(byId<HTMLInputElement>);
  name.value = header;
  value.placeholder = header.toLowerCase() === 'authorization' ? 'Bearer …' : '';

  byId('auth').onsubmit = (event) => {
    event.preventDefault();
    const secret = value.value.trim();
    api.headers = secret ? { [name.value.trim()]: secret } : {};
    byId('auth').hidePopover();
    byId('sign-in').textContent = secret ? 'Auth header ✓' : 'Sign in';
    changed();
  };
}
