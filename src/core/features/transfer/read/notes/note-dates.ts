/** When a note was written, for one that does not say so itself. */
import { posix } from 'node:path';
import { instantOfDay } from '../../../../../shared/time';
import { parseInstant } from '../../../../../shared/values';
import type { MemoryDraft } from '../../draft';
import { DateReader } from '../dates';
import type { NoteFile } from './parsed-note';

const LEADING_DAY = /^((?:19|20)\d\d)([-_. ]?)(\d\d)\2(\d\d)(?:\d{4}|\d{6})?(?!\d)/;
const DAY_IN_FOLDERS = /(?:^|\/)((?:19|20)\d\d)(\/)(\d\d)[/-](\d\d)$/;
/** What archivers and build tools write where they keep no time. */
const EARLIEST_MS = Date.UTC(1981, 0);

/** `YYYY-MM-DD`, for a daily note or one whose name starts with a date. `note` is its path without the extension. */
export function dayInName(note: string, vault: NoteFile['vault']): string | undefined {
  const name = posix.basename(note);
  const [, year, , month, day] = LEADING_DAY.exec(name) ?? DAY_IN_FOLDERS.exec(note) ?? [];
  if (year) return parseInstant(`${year}-${month}-${day}`)?.slice(0, 10);
  if (!/^(?:\p{L}+[,.]? ){0,2}\d\d?\D.{0,12}(?:19|20)\d\d$/u.test(name)) return undefined;
  const time = new DateReader(vault?.dateOrder).read(name.replaceAll('_', '-'));
  return time && time !== 'ambiguous' ? time.slice(0, 10) : undefined;
}

/** Of a name in which `dayInName` found one. */
export const isOnlyADate = (name: string): boolean =>
  !LEADING_DAY.test(name) || name.length <= 'YYYY-MM-DD'.length;

/** As Logseq titles a journal page, and then in the other ways in which links name a day. */
export function namesOfDay(day: string): string[] {
  const date = new Date(day);
  const number = date.getUTCDate();
  const ending = (number < 11 || number > 13 ? ['', 'st', 'nd', 'rd'][number % 10] : '') || 'th';
  const [short, long] = (['short', 'long'] as const).map((month) => MONTHS[month].format(date));
  const year = date.getUTCFullYear();
  return [
    ...[short, long].flatMap((month) => [
      `${month} ${number}${ending}, ${year}`,
      `${month} ${number}, ${year}`,
    ]),
    `${number}${ending} ${short} ${year}`,
    day,
    day.replaceAll('-', '/'),
  ];
}

const monthNames = (month: 'short' | 'long'): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en-US', { month, timeZone: 'UTC' });
const MONTHS = { short: monthNames('short'), long: monthNames('long') };

/** A clone or a copy gives every file the present time, so a day in the name counts for more. Nothing is dated ahead. */
export function fileDates(
  { modifiedMs, bornMs }: NoteFile,
  day: string | undefined,
): MemoryDraft['fileDates'] {
  const isPlausible = (ms: number | undefined): ms is number =>
    ms !== undefined && ms > EARLIEST_MS && ms <= Date.now();
  const changed = isPlausible(modifiedMs) ? new Date(modifiedMs).toISOString() : undefined;
  const named = day && instantOfDay(day);
  if (named && isPlausible(Date.parse(named))) return { created: named, updated: named, changed };
  if (!changed) return undefined;
  const born = isPlausible(bornMs) ? new Date(bornMs).toISOString() : changed;
  return { created: born < changed ? born : changed, updated: changed, changed };
}
