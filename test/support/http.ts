export interface Reply {
  status: number;
  headers: Headers;
  bytes: Buffer;
  text: string;
  /** The parsed JSON, if the reply is JSON. */
  body: any;
}

export interface Sending {
  /** Sent as `x-user-id`. */
  user?: number | string;
  headers?: Record<string, string>;
  query?: Record<string, unknown>;
  signal?: AbortSignal;
}

/** Strings are sent as they are, and every other query value or body as JSON. */
export function httpClient(base: string) {
  async function send(
    method: string,
    path: string,
    body: unknown,
    sending: Sending = {},
  ): Promise<Reply> {
    const url = new URL(base + path);
    for (const [name, value] of Object.entries(sending.query ?? {})) {
      if (value !== undefined) url.searchParams.set(name, asText(value));
    }
    const headers = new Headers(sending.headers);
    if (sending.user !== undefined) headers.set('x-user-id', String(sending.user));
    if (body !== undefined && !headers.has('content-type'))
      headers.set('content-type', 'application/json');

    const response = await fetch(url, {
      method,
      headers,
      body: asText(body),
      signal: sending.signal,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    // Unlike response.text(), this keeps a byte order mark.
    const text = bytes.toString();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      bytes,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  return {
    send,
    get: (path: string, query?: Sending['query'], sending?: Sending) =>
      send('GET', path, undefined, { query, ...sending }),
    post: (path: string, body?: unknown, sending?: Sending) => send('POST', path, body, sending),
  };
}

const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));
