import { byId, h } from './dom.js';

export async function copy(text: string, what: string) {
  try {
    await navigator.clipboard.writeText(text);
    byId('status').textContent = `Copied ${what}.`;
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
