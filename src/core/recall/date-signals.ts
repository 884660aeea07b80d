/** The stage of recall that goes by the dates in a query. They raise memories of that time, and hide none. */
import type { Database } from '../db/database';
import { allOf, clause, type Clause } from '../db/sql';
import type { Candidate, Candidates } from './candidates';
import { closeness, type NamedTime } from './dates';

const LATE_MS = 7 * 86_400_000;
const MAX_LISTED = 30;
const OLDER_READING_FACTOR = 0.8;

/** The condition for having been written at one of the times, or up to `lateMs` after. */
export function writtenAt(times: readonly NamedTime[], lateMs = LATE_MS): Clause {
  const periods = times.flatMap((time) => time.periods);
  return clause(
    periods.map(() => '(memories.created_at >= ? AND memories.created_at < ?)').join(' OR '),
    ...periods.flatMap(({ fromMs, toMs }) => [fromMs, toMs + lateMs].map((ms) => new Date(ms).toISOString())),
  );
}

/** For "what happened yesterday?", whose words are in no memory. */
export function admitByDate(db: Database, candidates: Candidates, times: readonly NamedTime[]): void {
  for (const { phrase, periods } of times) {
    const { sql, params } = allOf(writtenAt([{ phrase, periods: periods.slice(0, 1) }], 0), candidates.where);
    candidates.admitRows(
      db.column<number>(
        `SELECT row FROM memories WHERE ${sql} ORDER BY created_at DESC LIMIT ${MAX_LISTED}`,
        params,
      ),
    );
  }
}

export function scoreDates(candidates: readonly Candidate[], times: readonly NamedTime[]): void {
  for (const { phrase, periods } of times) {
    for (const candidate of candidates) {
      const createdMs = Date.parse(candidate.created_at);
      const near = Math.max(
        ...periods.map((period, index) => closeness(period, createdMs) * (index ? OLDER_READING_FACTOR : 1)),
      );
      candidate.signals.date = Math.max(candidate.signals.date, near);
      if (near > 0.5) candidate.why.push(`date: ${phrase}`);
    }
  }
}
