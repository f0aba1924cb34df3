import type { Api } from './api.js';
import { byId } from './dom.js';

const HEADER_NAME = /^[\w-]+$/;
/** What every server reads alike in a header. A browser refuses to send most other letters. */
const UNSENDABLE = /[^\x20-\x7e]/u;

export const openSignIn = () => byId('auth').showPopover();

/** Offers to sign out only once the server has accepted the header. */
export function showSignedIn(isSignedIn: boolean) {
  byId('sign-in').hidden = isSignedIn;
  byId('sign-out').hidden = !isSignedIn;
}

function faultOf(name: string, secret: string): string | undefined {
  if (!HEADER_NAME.test(name)) {
    return 'A header’s name has only the letters A to Z, digits and hyphens.';
  }
  if (!secret) return 'Paste the value that you were given.';
  const letter = UNSENDABLE.exec(secret)?.[0];
  return letter && `The value has “${letter}”, which a header cannot hold. Copy it again.`;
}

/** The panel is a popover, so Escape and a click beside it close it. */
export function setUpSignIn(api: Api, header: string, changed: () => void) {
  const [name, value] = ['auth-name', 'auth-value'].map(byId<HTMLInputElement>);
  name.value = header;
  value.placeholder = header.toLowerCase() === 'authorization' ? 'Bearer …' : '';

  function use(headers: Api['headers']) {
    api.headers = headers;
    value.value = '';
    showSignedIn(false);
    changed();
  }
  byId('auth').onsubmit = (event) => {
    event.preventDefault();
    const [given, secret] = [name.value.trim(), value.value.trim()];
    const fault = faultOf(given, secret);
    Object.assign(byId('auth-fault'), { textContent: fault ?? '', hidden: !fault });
    if (fault) return;
    byId('auth').hidePopover();
    use({ [given]: secret });
  };
  byId('sign-out').onclick = () => {
    use({});
    byId('sign-in').focus();
  };
}
