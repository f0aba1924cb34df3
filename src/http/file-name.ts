import type { HttpResponse } from './messages.js';

/** Has a browser save the answer under this name (RFC 6266), unless the application named it. */
export function nameFile(response: HttpResponse, name: string): void {
  if (response.getHeader('Content-Disposition')) return;
  const safe = name.replace(/^\.|[\\/:*?"<>|%\p{C}]/gu, '_');
  const ascii = safe.replace(/[^ -~]|;/gu, '_');
  const encoded = encodeURIComponent(safe).replace(/['()]/g, percentEncoded);
  const whole = ascii === safe ? '' : `; filename*=UTF-8''${encoded}`;
  response.header('Content-Disposition', `attachment; filename="${ascii}"${whole}`);
}

const percentEncoded = (character: string): string => `%${character.charCodeAt(0).toString(16)}`;
