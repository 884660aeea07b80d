/**
 * End-to-end encryption, from Node's own parts. HKDF-SHA256 derives three values from a remote's random key: one for
 * AES-256-GCM, one for HMAC-SHA256, which stands in for every id, and a check. Each row is sealed under a random
 * nonce, with its owners and its id as associated data, so it opens in no other row.
 */
import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  randomBytes,
  type KeyObject,
} from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { LociError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from './row-parts';

const KEY_BYTES = 20;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
/** 132 bits. */
const NAME_LENGTH = 22;
/** Makes up for the third that Base64 adds. */
const COMPRESS_FROM_BYTES = 100_000;
/** A record, and its name. */
const MAX_OPENED_BYTES = MAX_RECORD_BYTES + 10_000;
const COMPRESSED = 'z';

/** In groups that can be read out or copied by hand. */
const toRecoveryKey = (hex: string): string => (hex.match(/.{5}/g) ?? []).join('-');

export const newRecoveryKey = (): string => toRecoveryKey(randomBytes(KEY_BYTES).toString('hex'));

/** Reads a key as people copy it. The error does not quote it. */
export function parseRecoveryKey(typed: string): string {
  const hex = typed.replace(/[\s\p{Pd}"'`]/gu, '').toLowerCase();
  if (/^[\da-f]*$/.test(hex) && hex.length === 2 * KEY_BYTES) return toRecoveryKey(hex);
  throw new LociError({
    code: 'SYNC_KEY_NEEDED',
    message: 'That is not a recovery key, which is 8 groups of 5 digits and letters from a to f.',
    remediation: 'Copy it again, whole. Nothing was sent.',
    context: { parameter: 'key' },
  });
}

export class Cipher {
  readonly check: string;
  private readonly sealingKey: KeyObject;
  private readonly namingKey: KeyObject;

  constructor(recoveryKey: string) {
    const secret = Buffer.from(recoveryKey.replaceAll('-', ''), 'hex');
    const derive = (purpose: string): Buffer =>
      Buffer.from(hkdfSync('sha256', secret, '', `loci sync ${purpose}`, 32));
    this.check = derive('check').toString('hex');
    this.sealingKey = createSecretKey(derive('rows'));
    this.namingKey = createSecretKey(derive('ids'));
  }

  /** What the remote knows an id by. */
  nameOf(id: string): string {
    return createHmac('sha256', this.namingKey).update(id).digest('base64url').slice(0, NAME_LENGTH);
  }

  /** Each text is bound to its `place`, which the remote holds in the clear. */
  seal(texts: readonly { text: string; place: string }[]): string[] {
    const nonces = randomBytes(NONCE_BYTES * texts.length);
    return texts.map(({ text, place }, at) => {
      const nonce = nonces.subarray(at * NONCE_BYTES, (at + 1) * NONCE_BYTES);
      const form = text.length >= COMPRESS_FROM_BYTES ? COMPRESSED : '-';
      const cipher = createCipheriv('aes-256-gcm', this.sealingKey, nonce).setAAD(Buffer.from(form + place));
      const body = form === COMPRESSED ? cipher.update(deflateRawSync(text)) : cipher.update(text, 'utf8');
      cipher.final();
      return form + Buffer.concat([nonce, body, cipher.getAuthTag()]).toString('base64');
    });
  }

  /** Undefined if it was changed, belongs in another place, or was sealed with another key. */
  open(sealed: string, place: string): string | undefined {
    const form = sealed.charAt(0);
    const bytes = Buffer.from(sealed.slice(1), 'base64');
    try {
      const decipher = createDecipheriv('aes-256-gcm', this.sealingKey, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(form + place)).setAuthTag(bytes.subarray(-TAG_BYTES));
      const body = decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES));
      decipher.final();
      return (
        form === COMPRESSED ? inflateRawSync(body, { maxOutputLength: MAX_OPENED_BYTES }) : body
      ).toString();
    } catch {
      return undefined;
    }
  }
}
