/**
 * The name in `Content-Disposition`, where `filename*` has the letters that ASCII lacks. A page of
 * another origin sees that header only if CORS exposes it.
 */
export function fileNameIn({ headers }: Response): string | undefined {
  const disposition = headers.get('content-disposition') ?? '';
  const encoded = /filename\*=utf-8''([^;\s]+)/i.exec(disposition)?.[1];
  const plain = /filename=(?:"([^"]+)"|([^";\s]+))/i.exec(disposition);
  return decoded(encoded) ?? plain?.[1] ?? plain?.[2];
}

/** The application may have written the header itself, and a bad name must not lose the file. */
function decoded(text: string | undefined): string | undefined {
  try {
    return text && decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
