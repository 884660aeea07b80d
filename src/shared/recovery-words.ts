/** Backups and recoveries in words, alike in the window and the terminal. */
import type { Backup } from './operations/backup';
import type { Recovery } from './operations/health';
import { plural } from './plural';

export const BACKUP_WORDS: Record<Backup['reason'], string> = {
  daily: 'Daily',
  manual: 'Made by you',
  import: 'Before an import',
  restore: 'Before a restore',
  migration: 'Before an update',
  sync: 'Before the first sync',
  damaged: 'Damaged, set aside',
  unfinished: 'Unfinished',
};

const TABLE_WORDS: [RegExp, string][] = [
  [/^local_state$/, 'the settings'],
  [/^access_keys$/, 'the access keys'],
  [/^audit_events$/, 'the audit log'],
  [/^(changesets|changes|reverts)$/, 'what undo and rewind go by'],
  [/^import/, 'the list of imports'],
  [/^folder/, 'the linked folders'],
  [/^(calls|episode_memories|policy|verdicts)$/, 'what was learned'],
  [/^(dismissed_suggestions|settled_proposals)$/, 'dismissed suggestions'],
  [/^reminded$/, 'the reminders that were given'],
  [/^erased_turns$/, 'the list of deleted passages'],
  [/^rescued_edits$/, 'unsynced edits of deleted memories'],
  [/^(sync_|format1_unsent)/, 'the notes of past syncs'],
];

export const utcTime = (instant: string): string => `${instant.slice(0, 16).replace('T', ' ')} UTC`;

export const LOST_STORE = 'This store was started anew, and there are backups of an earlier one.';
export const remedyForLostStore = (file: string): string =>
  `Bring it back with \`loci restore "${file}"\`, or end this warning with \`loci backups --dismiss\`.`;

export const describeKept = (count: number): string =>
  `Kept ${plural(count, 'memory')} that changed meanwhile`;

export function describeBytes(bytes: number): string {
  const power = Math.min(3, Math.max(1, Math.floor(Math.log10(bytes || 1) / 3)));
  return `${(bytes / 1000 ** power).toLocaleString('en', { maximumSignificantDigits: 3 })} ${['kB', 'MB', 'GB'][power - 1]}`;
}

const lacksMemories = ({ lost, outdated_ids, lacks_latest }: Recovery): boolean =>
  lacks_latest || outdated_ids.length > 0 || Object.values(lost).some(Boolean);

export const hasLosses = (recovery: Recovery): boolean =>
  lacksMemories(recovery) || recovery.unread_tables.length > 0;

function describeUnread({ unread_tables, backup }: Recovery): string {
  const wordsFor = (table: string): string => TABLE_WORDS.find(([name]) => name.test(table))?.[1] ?? table;
  const parts = [...new Set(unread_tables.map(wordsFor))].join(', ');
  return `Unreadable, and so ${backup ? 'as in that backup' : 'started anew'}: ${parts}.`;
}

export function describeRecovery(recovery: Recovery): string[] {
  const { backup, remote, lost, outdated_ids, lacks_latest } = recovery;
  const backedUp = backup && `the backup of ${utcTime(backup.created_at)}`;
  const sources = [backedUp, remote === 'synced' && 'the remote'].filter(Boolean);
  const losses = [
    lost.memories && plural(lost.memories, 'memory'),
    lost.relationships && plural(lost.relationships, 'link'),
    lost.revisions && `${plural(lost.revisions, 'revision')} of history`,
  ].filter(Boolean);
  const since = remote === 'synced' ? ' since the last sync' : backup ? ' since that backup' : '';
  return [
    sources.length
      ? `What could be read was salvaged, and gaps were filled from ${sources.join(' and ')}.`
      : 'What could be read was salvaged. There was no backup to fill gaps from.',
    remote === 'failed' && 'The remote could not be reached. The next sync brings what it holds.',
    losses.length > 0 && `Not recovered: at least ${losses.join(', ')}.`,
    outdated_ids.length > 0 && `${plural(outdated_ids.length, 'memory')} may lack the latest change.`,
    lacks_latest && `The latest writes could not be read, so changes${since} may be missing.`,
    !lacksMemories(recovery) && 'No memory, link or revision is known to be lost.',
    recovery.unread_tables.length > 0 && describeUnread(recovery),
  ].filter((sentence) => typeof sentence === 'string');
}
