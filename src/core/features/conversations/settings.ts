import { LociError } from '../../../shared/errors';
import type { ParsedInput } from '../../../shared/operations';
import type { ConversationSettings } from '../../../shared/operations/conversations';
import type { Store } from '../../kernel/store';
import { captureSettings, type Gap } from '../../model/conversation/capture-settings';
import { currentWorkspaceId } from '../../model/workspace/aliases';
import { resolveWorkspace, workspaceName, WORKSPACES_IN_USE } from '../../model/workspace/identity';
import type { Database } from '../../platform/db/database';
import { now } from '../../platform/runtime';
import { isConnected, notConnected, remotesOf } from '../sync/remotes';
import type { RemoteState } from '../sync/state';

const goingOn = (gaps: readonly Gap[]): Gap['project'][] => [
  ...new Set(gaps.flatMap(({ project, to }) => (to === null ? [project] : []))),
];
const excludedIn = (gaps: readonly Gap[]): string[] => goingOn(gaps).filter((project) => project !== null);

const isSameGap = (a: Gap, b: Gap): boolean => a.project === b.project && a.from === b.from;

export function addFolder(store: Store, gap: Gap, folder: string): void {
  const { gaps } = captureSettings.read(store);
  captureSettings.save(store, {
    gaps: gaps.map((held) => (isSameGap(held, gap) ? { ...held, folders: [...held.folders, folder] } : held)),
  });
}

/** The transcripts outlive a lost store, so a backup's gaps must come back with it. They only narrow what is kept. */
export function restoreGaps(store: Store, backup: Database): void {
  const { gaps } = captureSettings.read(store);
  const missing = captureSettings
    .read({ ...store, db: backup })
    .gaps.filter((gap) => !gaps.some((held) => isSameGap(held, gap)));
  if (missing.length) captureSettings.save(store, { gaps: [...gaps, ...missing] });
}

const ownRemotes = (store: Store): RemoteState[] =>
  remotesOf(store).flatMap(({ state }) => (state.hasOthers ? [] : state));

export function describeSettings(store: Store): ConversationSettings {
  const { db } = store;
  const { gaps, keep_days } = captureSettings.read(store);
  const own = ownRemotes(store);
  const count = (sql: string): number => db.value<number>(`SELECT count(*) FROM ${sql}`) ?? 0;
  let sync: ConversationSettings['sync'] = own.some((remote) => remote.read('conversations')) ? 'on' : 'off';
  if (own.length === 0) sync = isConnected(store) ? 'team' : 'no_remote';
  return {
    paused: goingOn(gaps).includes(null),
    keep_days,
    excluded: excludedIn(gaps),
    sync,
    conversations: count('conversations WHERE trashed_at IS NULL'),
    passages:
      count('turns') -
      count('turns WHERE session IN (SELECT id FROM conversations WHERE trashed_at NOT NULL)'),
  };
}

const invalid = (message: string, remediation: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation });

/** A slip in a name would leave the project's conversations kept, so a name must be a known one. */
export function findProject(store: Store, given: string): string {
  const { db } = store;
  const excluded = excludedIn(captureSettings.read(store).gaps);
  if (excluded.includes(given)) return given;
  if (/[\\/]|^[.~]/.test(given)) return resolveWorkspace(store, given);
  const known = db.column<string>(WORKSPACES_IN_USE);
  const [only, other] = new Set(
    [...known, ...excluded]
      .map((id) => currentWorkspaceId(db, id))
      .filter((id) => workspaceName(db, id).toLowerCase() === given.toLowerCase()),
  );
  if (only && !other) return only;
  throw invalid(
    `${only ? 'More than one' : 'No'} project is named “${given}”.`,
    'Give its folder, or its id from `loci workspaces`.',
  );
}

function setSync(store: Store, isOn: boolean): void {
  const own = ownRemotes(store);
  if (isOn && !isConnected(store)) throw notConnected(store);
  if (isOn && own.length === 0)
    throw invalid(
      'The remote is a team’s, and conversations never go to one.',
      'Connect a database of your own.',
    );
  for (const remote of own) {
    remote.write('conversations', isOn);
    if (isOn) remote.compareAgain();
  }
}

export function changeSettings(
  store: Store,
  { paused, keep_days, exclude, include, sync }: ParsedInput<'set_conversation_settings'>,
): ConversationSettings {
  return store.db.write(() => {
    const included = include && findProject(store, include);
    const ends = ({ project }: Gap): boolean =>
      project === null
        ? paused === false
        : project === included || currentWorkspaceId(store.db, project) === included;
    const gaps = captureSettings
      .read(store)
      .gaps.map((gap) => (gap.to === null && ends(gap) ? { ...gap, to: now(store) } : gap));
    for (const project of [...(paused ? [null] : []), ...(exclude ? [findProject(store, exclude)] : [])])
      if (!goingOn(gaps).includes(project)) gaps.push({ project, from: now(store), to: null, folders: [] });
    captureSettings.save(store, { keep_days, gaps });
    if (sync !== undefined) setSync(store, sync);
    return describeSettings(store);
  });
}
