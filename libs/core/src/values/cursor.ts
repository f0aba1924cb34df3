import { createCipheriv, createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { invalidValue, type QueryError } from '../errors.js';

/** A place in an order of rows. */
export interface Position {
  /** One row's sort values, exactly as the database wrote them. */
  readonly values: readonly (string | null)[];
  /** Whether that row itself belongs to the page that the cursor leads to. */
  readonly inclusive: boolean;
}

const CHECKSUM_BYTES = 9;
const SEAL_BYTES = 16;
/** A sealed text is padded to a multiple of this, so that its length tells little. */
const BLOCK_BYTES = 48;

/**
 * Writes and reads the cursors of one order. A cursor is a tag and a position, in base64url. The
 * tag is a hash of the position and the order, so a cursor that is damaged or belongs elsewhere is
 * found out without any state on the server.
 *
 * With a `secret`, the tag is keyed and the position is encrypted with the tag as its nonce. That
 * is the SIV construction: the same row always has the same cursor, and nobody else can read it.
 */
export class CursorCodec {
  constructor(
    /** A text that differs between resources and between orders. */
    private readonly order: string,
    private readonly secret?: Buffer,
  ) {}

  write({ values, inclusive }: Position): string {
    const plain = this.padded(Buffer.from(JSON.stringify([Number(inclusive), ...values])));
    const tag = this.tagOf(plain);
    return Buffer.concat([tag, this.masked(plain, tag)]).toString('base64url');
  }

  read(cursor: string, at: string): Position {
    const bytes = Buffer.from(cursor, 'base64url');
    const length = this.secret ? SEAL_BYTES : CHECKSUM_BYTES;
    // Decoding passes over stray characters, so only a text that comes out again is whole.
    if (bytes.length <= length || bytes.toString('base64url') !== cursor) throw this.refusal(at);
    const tag = bytes.subarray(0, length);
    const plain = this.masked(bytes.subarray(length), tag);
    const position = timingSafeEqual(tag, this.tagOf(plain)) && positionIn(plain.toString());
    if (!position) throw this.refusal(at);
    return position;
  }

  /** A cursor that was sealed with another key cannot be told from a damaged one. */
  private refusal(at: string): QueryError {
    if (!this.secret) return badCursor(at);
    const message =
      'This cursor is damaged, or was made for another resource or order, or by another process. ' +
      "Processes read each other's encrypted cursors only if they share the option cursorSecret.";
    return invalidValue(message, at);
  }

  private padded(plain: Buffer): Buffer {
    if (!this.secret) return plain;
    return Buffer.concat([plain, Buffer.alloc(BLOCK_BYTES - (plain.length % BLOCK_BYTES), ' ')]);
  }

  private tagOf(plain: Buffer): Buffer {
    const hash = this.secret
      ? createHmac('sha256', this.secret.subarray(32))
      : createHash('sha256');
    hash.update(`${this.order}\0`).update(plain);
    return hash.digest().subarray(0, this.secret ? SEAL_BYTES : CHECKSUM_BYTES);
  }

  /** In counter mode, encrypting and decrypting are the same step. */
  private masked(bytes: Buffer, tag: Buffer): Buffer {
    if (!this.secret) return bytes;
    return createCipheriv('aes-256-ctr', this.secret.subarray(0, 32), tag).update(bytes);
  }
}

/** The length of a codec's secret: one key encrypts, and another makes the tag. */
export const CURSOR_SECRET_BYTES = 64;

export function badCursor(at: string): QueryError {
  return invalidValue('This cursor is damaged, or was made for another resource or order.', at);
}

/** Anyone can compute the tag of an open cursor, so what is under it is still checked. */
function positionIn(json: string): Position | undefined {
  try {
    const [inclusive, ...values] = JSON.parse(json) as (string | null)[];
    const isWellFormed = values.every((value) => value === null || typeof value === 'string');
    return isWellFormed ? { values, inclusive: !!inclusive } : undefined;
  } catch {
    return undefined;
  }
}
