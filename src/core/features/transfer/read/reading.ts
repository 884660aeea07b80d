import { LociError } from '../../../../shared/errors';
import type { LeftOutReason } from '../../../../shared/note-files';
import type { DateOrder, ImportProblem, ImportReport } from '../../../../shared/operations/transfer';
import { shorten } from '../../../../shared/title';
import type { Place } from '../draft';
import { DateReader } from './dates';

const MAX_LISTED = { skipped: 1_000, kept: 200, files: 1_000 };
const MAX_SKIPPED = 100_000;
const EXCERPT_LENGTH = 80;

/** A value as a message quotes it. */
export const quoted = (value: unknown): string =>
  typeof value === 'string' ? `"${shorten(value, 60)}"` : shorten(JSON.stringify(value) ?? 'nothing', 60);

/** One pass over a source: how many records it met, and what it has to tell of them. */
export class Reading {
  readonly dates: DateReader;
  readonly problems: ImportProblem[] = [];
  readonly tally = { records: 0, skipped: 0, kept: 0 };
  readonly leftOut: ImportReport['left_out'] = [];
  filesRead = 0;
  table: ImportReport['table'] = null;

  constructor(
    dateOrder?: DateOrder,
    /** The person chose the workspace. */
    readonly hasWorkspace = false,
  ) {
    this.dates = new DateReader(dateOrder);
  }

  /** The record is left out. */
  skip(place: Place, cause: string, text?: string): undefined {
    if (++this.tally.skipped > MAX_SKIPPED) {
      throw new LociError({
        code: 'LIMIT_EXCEEDED',
        message: `More than ${MAX_SKIPPED.toLocaleString('en')} of its records cannot be read. The latest: ${cause}`,
        remediation: 'Correct them, or take them out, and import it again. Nothing was changed.',
      });
    }
    if (this.tally.skipped > MAX_LISTED.skipped) return;
    const excerpt =
      text &&
      shorten(
        text
          .trim()
          .slice(0, EXCERPT_LENGTH * 2)
          .replace(/\s+/g, ' '),
        EXCERPT_LENGTH,
      );
    this.problems.push({ ...place, cause, ...(excerpt && { excerpt }), skipped: true });
  }

  /** A file that should have been read could not be. */
  skipFile(place: Place, cause: string): undefined {
    this.tally.records++;
    this.skip(place, cause);
  }

  /** The file is left out on purpose, which is no problem. */
  leaveOut(file: string, reason: LeftOutReason): undefined {
    let group = this.leftOut.find((each) => each.reason === reason);
    if (!group) this.leftOut.push((group = { reason, count: 0, files: [] }));
    if (++group.count <= MAX_LISTED.files) group.files.push(file);
  }

  /** The record is kept, though not quite as it was written. */
  warn(place: Place, cause: string): void {
    if (++this.tally.kept <= MAX_LISTED.kept) this.problems.push({ ...place, cause, skipped: false });
  }

  warnOnce(place: Place, cause: string): void {
    if (!this.problems.some((problem) => problem.cause === cause)) this.warn(place, cause);
  }
}
