// What `q` means. An autocomplete sends it to any resource, also to one that has no `search`.
import type { Client, RequestError, SendOptions } from '../index.js';
import { condition, group, or, search } from '../tree.js';
import { equalsAnyCase, type Translation } from './translation.js';

/** Gives the tree for a typed text. */
export type Search = (text: string) => Translation;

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
    const fields = (await this.client.describe(resource, { signal })).fields
      .filter(({ type, shown }) => type === 'text' && !shown)
      .filter(({ uses }) => uses.includes('filter') && uses.includes('list'))
      .map(({ name }) => name);
    this.known.set(resource, { fields, until: Date.now() + KEPT_MILLISECONDS });
    return read(searchIn(fields, key));
  }
}

const QUOTE = /[“”„‟＂]/g;
const PART = /"([^"]*)"?|[^\s",，،、､]+/g;

/** As in a `search` node, each word or quoted phrase must be somewhere. */
const searchIn =
  (fields: string[], key: string): Search =>
  (text) => {
    const parts = [...text.replace(QUOTE, '"').matchAll(PART)].map(
      ([word, phrase]) => phrase ?? word,
    );
    const found = (part: string) =>
      or(equalsAnyCase(key, part), ...fields.map((field) => condition(field, '*', part)));
    return group('and', parts.filter((part) => part.trim()).map(found));
  };
