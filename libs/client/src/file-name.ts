/**
 * The name in `Content-Disposition`, where `filename*` has the letters that ASCII lacks. A page of
 * another origin sees that header only if CORS exposes it.
 */
export function fileNameIn({ headers }: Response): string | undefined {
  const disposition = headers.get('content-disposition') ?? '';
  const encoded = /filename\*=utf-8''([^;\s]+)/i.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/i.exec(disposition)?.[1];
}
