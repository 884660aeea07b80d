import { createHash, randomBytes } from 'node:crypto';
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { AccessKey } from '../../../shared/operations/access';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { resolveWorkspace } from '../../model/workspace/identity';
import { addToLedger } from '../../platform/ledger';
import { logFailure } from '../../platform/log';
import { now } from '../../platform/runtime';
import { recordAudit } from './audit';

const KEY_BYTES = 32;
const PREFIX_LENGTH = 12;

type KeyRow = Omit<AccessKey, 'state' | 'read_only'> & { hash: string; read_only: number };

/** A key has 256 random bits, so a slow hash would add nothing. */
const hashOf = (key: string): string => createHash('sha256').update(key).digest('hex');

function toKey(store: Store, { hash, read_only, ...row }: KeyRow): AccessKey {
  const unrevoked = row.expires_at !== null && row.expires_at <= now(store) ? 'expired' : 'active';
  return { ...row, read_only: read_only === 1, state: row.revoked_at ? 'revoked' : unrevoked };
}

function findKey(store: Store, hash: string): AccessKey | undefined {
  const row = store.db.get<KeyRow>('SELECT * FROM access_keys WHERE hash = ?', [hash]);
  return row && toKey(store, row);
}

export const listKeys = (store: Store): AccessKey[] =>
  store.db.all<KeyRow>('SELECT * FROM access_keys ORDER BY created_at DESC').map((row) => toKey(store, row));

function auditChange({ store, caller }: Call, endpoint: string, { name, prefix }: AccessKey): void {
  recordAudit(store, {
    type: 'key_change',
    endpoint,
    source: caller.client,
    details: `${name} (${prefix}…)`,
  });
}

export function createKey(call: Call, input: ParsedInput<'create_key'>): Output<'create_key'> {
  const { store } = call;
  const { name, read_only, rate_limit, expires_at = null } = input;
  if (expires_at !== null && expires_at <= now(store)) {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message: 'The key would expire in the past.',
      remediation: 'Choose a later time, or none.',
      context: { parameter: 'expires_at' },
    });
  }
  const workspace = input.workspace ? resolveWorkspace(store, input.workspace) : null;
  const key = `loci_${randomBytes(KEY_BYTES).toString('base64url')}`;
  return store.db.write(() => {
    if (store.db.value('SELECT 1 FROM access_keys WHERE name = ? AND revoked_at IS NULL', [name])) {
      throw new LociError({
        code: 'VALIDATION_FAILED',
        message: 'There is a key with that name already.',
        remediation: 'Choose another name, or revoke that key first.',
        context: { parameter: 'name' },
      });
    }
    store.db.run(
      `INSERT INTO access_keys (hash, name, prefix, read_only, workspace, rate_limit, created_at, expires_at)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
      [
        hashOf(key),
        name,
        key.slice(0, PREFIX_LENGTH),
        Number(read_only),
        workspace,
        rate_limit,
        now(store),
        expires_at,
      ],
    );
    const created = findKey(store, hashOf(key)) as AccessKey;
    auditChange(call, 'create_key', created);
    return { key, ...created };
  });
}

/** Revoking a revoked key changes nothing. */
export function revokeKey(call: Call, { name }: ParsedInput<'revoke_key'>): AccessKey {
  const { store } = call;
  return store.db.write(() => {
    const hash = store.db.value<string>(
      'SELECT hash FROM access_keys WHERE ? IN (name, prefix) ORDER BY revoked_at NOT NULL, created_at DESC',
      [name],
    );
    if (hash === undefined) {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: 'There is no key with that name or prefix.',
        remediation: '`loci key list` shows the keys.',
        context: { parameter: 'name' },
      });
    }
    addToLedger(store.db.path, 'key', [hash]);
    const { changes } = store.db.run(
      'UPDATE access_keys SET revoked_at = ? WHERE hash = ? AND revoked_at IS NULL',
      [now(store), hash],
    );
    const revoked = findKey(store, hash) as AccessKey;
    if (changes) auditChange(call, 'revoke_key', revoked);
    return revoked;
  });
}

export function admitKey({ store }: Call, { key, count_use }: ParsedInput<'admit_key'>): AccessKey {
  const hash = hashOf(key);
  const found = findKey(store, hash);
  if (found?.state !== 'active') {
    throw new LociError({
      code: 'UNAUTHORIZED',
      message: found ? `The key ${found.prefix}… is ${found.state}.` : 'The key is missing or unknown.',
      remediation: 'Make one with `loci key create NAME`, and send it as `Authorization: Bearer KEY`.',
      ...(found && { context: { key_name: found.name } }),
    });
  }
  try {
    if (count_use)
      store.db.run('UPDATE access_keys SET use_count = use_count + 1, last_used_at = ? WHERE hash = ?', [
        now(store),
        hash,
      ]);
  } catch (error) {
    // A full disk must not keep a client from reading.
    logFailure('counting the use of a key', error);
  }
  return found;
}
