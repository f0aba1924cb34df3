// What `q` means. An autocomplete sends it to any resource, also to one that has no `search`.
import type { Client, SendOptions } from '../client.js';
import { RequestError } from '../request-error.js';
import { and, condition, group, or, search } from '../tree.js';
import { anyRow } from './any-row.js';
import { equalsAnyCase, type Translation } from './translation.js';

/** Gives the tree for a typed text. */
export type Search = (text: string) => Translation;

/** The server's default limit on the requests in a batch. */
const BATCH_SIZE = 25;
/** Long enough for a spell of typing. The next user to sign in may see other fields. */
const KEPT_MILLISECONDS = 60_000;

export class TextSearch {
  /** By resource, for those that have nothing to search. */
  private readonly known = new Map<string, { fields: string[]; until: number }>();

  constructor(private readonly client: Client) {}

  /** Reads with the resource's own search, or without one in its text fields and its key. */
  async read<T>(
    { resource, key, signal }: { resource: string; key: string } & SendOptions,
    read: (search: Search) => Promise<T>,
  ): Promise<T> {
    const known = this.known.get(resource);
    const isFresh = known && known.until > Date.now();
    try {
      return await read(isFresh ? searchIn(known.fields, key) : search);
    } catch (error) {
      const { code, message } = (error ?? {}) as RequestError;
      const isUnsearchable = code === 'invalid_request' && message.includes('nothing to search');
      if (!isUnsearchable && !(isFresh && code === 'unknown_field')) throw error;
    }
    const fields = await this.textFields(resource, { signal });
    // An empty table shows no fields, and its first record must be found at once.
    const until = fields.length ? Date.now() + KEPT_MILLISECONDS : 0;
    this.known.set(resource, { fields, until });
    return read(searchIn(fields, key));
  }

  /**
   * A row does not tell a text from a date or a uuid, nor whether the user may filter by it. The
   * server does: only a text or JSON can equal a letter, and of the two only JSON takes `has`.
   */
  private async textFields(resource: string, options: SendOptions): Promise<string[]> {
    const row = await anyRow(this.client, resource, options);
    const names = Object.keys(row).filter((name) => typeof (row[name] ?? '') === 'string');
    const textsOrJson = await this.taking(['=', '*'], resource, names, options);
    const json = await this.taking(['has'], resource, textsOrJson, options);
    return textsOrJson.filter((name) => !json.includes(name));
  }

  /** The fields that take these operators. The empty `or` spares the database any reading. */
  private async taking(
    operators: string[],
    resource: string,
    names: string[],
    options: SendOptions,
  ): Promise<string[]> {
    const taken: string[] = [];
    for (let start = 0; start < names.length; start += BATCH_SIZE) {
      const probes = names.slice(start, start + BATCH_SIZE).map((name) => {
        const filters = and(or(), ...operators.map((operator) => condition(name, operator, 'a')));
        return [name, { resource, rows: { filters } }] as const;
      });
      const answers = await this.client.batch(Object.fromEntries(probes), options);
      for (const [name, { status, error }] of Object.entries(answers)) {
        if (!error) taken.push(name);
        else if (status !== 400 && status !== 403) throw new RequestError(status, error);
      }
    }
    return taken;
  }
}

/** As in a `search` node, each word or quoted phrase must be somewhere. */
const searchIn =
  (fields: string[], key: string): Search =>
  (text) => {
    const parts = [...text.matchAll(/"([^"]*)"?|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);
    const found = (part: string) =>
      or(equalsAnyCase(key, part), ...fields.map((field) => condition(field, '*', part)));
    return group('and', parts.filter((part) => part.trim()).map(found));
  };
