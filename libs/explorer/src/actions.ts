import { byId, h } from './dom.js';

const TOAST_TIME = 6000;

let fading: ReturnType<typeof setTimeout> | undefined;

/** Says how an export went, without taking the place of the answer. */
export function toast(text: string, isFailure = false) {
  const element = byId('toast');
  element.replaceChildren(h('p', isFailure ? { role: 'alert' } : {}, text));
  clearTimeout(fading);
  fading = setTimeout(() => element.replaceChildren(), TOAST_TIME);
}

export async function copy(text: string, what: string) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied ${what}.`);
  } catch {
    // Browsers have no clipboard on plain HTTP, except on localhost.
    const dialog = byId<HTMLDialogElement>('copy-by-hand');
    const area = dialog.querySelector('textarea') as HTMLTextAreaElement;
    area.value = text;
    dialog.showModal();
    area.select();
  }
}

export function download(file: Blob, name: string) {
  const href = URL.createObjectURL(file);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
