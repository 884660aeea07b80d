import type { Backup } from '../../../shared/operations/backup';
import { DAY_MS } from '../../../shared/time';

/** Of the daily backups, one stays for each of the latest so many periods that have any. */
const PERIODS = [
  { days: 1, kept: 7 },
  { days: 7, kept: 4 },
  { days: 30, kept: 6 },
];
const KEPT_PER_EVENT = 3;
const EVENT_DAYS = 90;

const dayOf = ({ created_at }: Backup): number => Date.parse(created_at) / DAY_MS;

/** The automatic backups that are no longer worth their space. `backups` come newest first. */
export function outgrownBackups(backups: readonly Backup[], nowMs: number): Backup[] {
  const withReason = (wanted: Backup['reason']): Backup[] =>
    backups.filter(({ reason }) => reason === wanted);
  const kept = new Set([...withReason('manual'), ...withReason('damaged')]);
  for (const { days, kept: count } of PERIODS) {
    // The oldest of a period stands for it, so that a choice once made holds as newer ones arrive.
    const byPeriod = new Map(withReason('daily').map((backup) => [Math.floor(dayOf(backup) / days), backup]));
    for (const backup of [...byPeriod.values()].slice(0, count)) kept.add(backup);
  }
  for (const reason of ['import', 'restore', 'migration', 'sync'] as const) {
    const recent = withReason(reason).filter((backup) => nowMs / DAY_MS - dayOf(backup) < EVENT_DAYS);
    for (const backup of recent.slice(0, KEPT_PER_EVENT)) kept.add(backup);
  }
  return backups.slice(1).filter((backup) => !kept.has(backup));
}
