/** What a person added or imported while a scope was theirs alone was not masked, and its history goes along. */
import { LociError } from '../../../shared/errors';
import { plural } from '../../../shared/plural';
import { isPrivatePlace, parseKey } from '../../kernel/keys';
import { readWithDependents } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { wordCells } from '../../model/memory/fields';
import { revisionBody } from '../../model/text/revisions';
import { masksCredentials } from '../masking/feature';
import { maskCredentialsIn } from '../masking/mask';
import { isKnownToRemote } from './known-records';
import type { RemoteState } from './state';

const MAX_NAMED = 5;

function holdsCredential(store: Store, key: string): boolean {
  const found: string[] = [];
  for (const { cells } of readWithDependents(store, 'memory', key)) {
    const { title, content, summary } = revisionBody(cells) ?? {};
    maskCredentialsIn([title, content, summary, wordCells(cells).map(([, [, value]]) => value)], found);
  }
  return found.length > 0;
}

/** For scopes that are about to be turned on for a team. */
export function refuseToShareCredentials(
  store: Store,
  remote: RemoteState,
  workspaces: readonly (string | null)[],
): void {
  const { db } = store;
  if (!masksCredentials(store)) return;
  const ids = workspaces
    .flatMap((workspace) =>
      db.all<{ id: string; key: string }>('SELECT id, key FROM memories WHERE workspace IS ?', [workspace]),
    )
    .filter(
      ({ key }) =>
        !isPrivatePlace(parseKey(key).place) && !isKnownToRemote(remote, key) && holdsCredential(store, key),
    )
    .map(({ id }) => id);
  if (ids.length === 0) return;
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: `The team would get ${plural(ids.length, 'memory')} with a credential in the text or its history: ${ids.slice(0, MAX_NAMED).join(', ')}${ids.length > MAX_NAMED ? ' and others' : ''}.`,
    remediation: 'Make those private first, or add `--with-credentials`. Nothing was changed.',
    context: { parameter: 'with_credentials' },
  });
}
