/**
 * Finds credentials by their published formats and by the names they are assigned to, never by entropy
 * alone, so that other hashes and UUIDs stay. It takes linear time, and masking twice changes nothing.
 */
import { findCards } from './cards';
import { findCookies } from './cookies';
import type { Credential, Finder } from './credential';
import { FORMATS } from './formats';
import { findLabelledApart } from './labelled-apart';
import { findNamedSecrets } from './named-secrets';
import { findPrivateKeys } from './private-keys';
import { findWithSecretlint } from './secretlint';

const FINDERS: Finder[] = [
  findPrivateKeys,
  ...FORMATS,
  findWithSecretlint,
  findCards,
  findCookies,
  findNamedSecrets,
  findLabelledApart,
];
/** `PIN=1234` */
const SHORTEST = 7;

export const maskOf = (kind: string): string => `[masked ${kind}]`;

/** In the order of the text. Those that overlap are one, of the kind that starts first or is known best. */
export function findCredentials(text: string): Credential[] {
  if (text.length < SHORTEST) return [];
  const apart: Credential[] = [];
  for (const credential of FINDERS.flatMap((find) => find(text)).sort((a, b) => a.start - b.start)) {
    const last = apart.at(-1);
    if (last && credential.start < last.end) last.end = Math.max(last.end, credential.end);
    else apart.push(credential);
  }
  return apart;
}

type Spared = Pick<ReadonlySet<string>, 'has'>;

/** Replaces each credential that is not `spared` with `[masked KIND]`, and adds its kind to `found`. */
export function maskCredentials(text: string, found: string[] = [], spared?: Spared): string {
  let masked = '';
  let done = 0;
  for (const { kind, start, end } of findCredentials(text)) {
    if (spared?.has(text.slice(start, end))) continue;
    masked += text.slice(done, start) + maskOf(kind);
    done = end;
    found.push(kind);
  }
  return masked + text.slice(done);
}

/** Masks every string in a JSON value, the names of its fields included. */
export function maskCredentialsIn<Value>(value: Value, found: string[] = [], spared?: Spared): Value {
  if (typeof value === 'string') return maskCredentials(value, found, spared) as Value;
  if (Array.isArray(value))
    return value.map((item: unknown) => maskCredentialsIn(item, found, spared)) as Value;
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      maskCredentials(name, found),
      maskField(name, item, found, spared),
    ]),
  ) as Value;
}

/** `{"password": "…"}` is an assignment too. */
function maskField(name: string, item: unknown, found: string[], spared?: Spared): unknown {
  const isScalar = typeof item === 'string' || typeof item === 'number';
  if (!isScalar || !/pass|pw|secret|key|token|auth|credential|pin|cv[vc]|card|cookie/i.test(name))
    return maskCredentialsIn(item, found, spared);
  const label = `${maskCredentials(name)}="`;
  const written = `${label}${item}"`;
  const masked = maskCredentials(written, found, spared);
  return masked === written || !masked.startsWith(label)
    ? item
    : masked.slice(label.length).replace(/"$/, '');
}
