/** The last word on the order: what holds comes before what it replaced, and what worked before what failed. */
import type { Database } from '../../platform/db/database';
import type { Clause } from '../../platform/db/sql';
import { latestCopies } from './doubts/doubts';
import type { Found } from './found';
import { named } from './links';
import { type Standings, type StandingLink } from './standings';

const BROUGHT = { solved_by: 3, tried: 2 };
const MAX_DEPTH = 40;

/**
 * Successors, solutions and failed tries that are not in the list are brought in, if `mayBring` says so.
 * It may stop once it has placed `count`.
 */
export function arrange(
  ranked: readonly Found[],
  standings: Standings,
  { mayBring = true, count = Infinity } = {},
): Found[] {
  const head = ranked.slice(0, count);
  standings.read(head.map(({ id }) => id));
  if (standings.isEmpty) return head;
  const byId = new Map(ranked.map((found) => [found.id, found]));
  const ranks = new Map(ranked.map(({ id }, rank) => [id, rank]));
  const bestRank = (links: StandingLink[]): number =>
    Math.min(...links.map(({ id }) => ranks.get(id) ?? ranked.length));

  const arranged: Found[] = [];
  const placed = new Set<string>();
  const underWay = new Set<string>();
  function place(given: Found | StandingLink, score: number, reason?: string, failedFor?: string): void {
    const { id, row, title } = given;
    const found = byId.get(id) ?? (mayBring ? { id, row, title, score, why: [], words: [] } : undefined);
    if (!found || placed.has(id) || underWay.has(id) || underWay.size > MAX_DEPTH) return;
    underWay.add(id);
    for (const next of standings.successorsOf(id))
      place(
        next,
        score,
        `${next.standing === 'doubted_by' ? 'seems to replace' : 'supersedes'} ${named(title)}`,
      );
    // What failed for one problem may work for another, and then the better match decides.
    const failures = standings.of(id, 'failed_for');
    const problem =
      failedFor === undefined && bestRank(failures) < bestRank(standings.of(id, 'solves'))
        ? failures[0]
        : undefined;
    if (problem) {
      place(problem, score);
      for (const solution of standings.of(problem.id, 'solved_by').slice(0, BROUGHT.solved_by))
        place(solution, score, `solves ${named(problem.title)}`);
    }
    const why = reason
      ? [reason, ...found.why.filter((phrase) => !phrase.startsWith('linked to'))]
      : found.why;
    arranged.push({ ...found, score, why, failedFor: failedFor ?? problem?.id });
    placed.add(id);
    underWay.delete(id);
    for (const solution of standings.of(id, 'solved_by').slice(0, BROUGHT.solved_by))
      place(solution, score, `solves ${named(title)}`);
    for (const attempt of standings.of(id, 'tried').slice(0, BROUGHT.tried))
      place(attempt, score, `failed for ${named(title)}`, id);
  }
  for (const found of head) if (arranged.length < count) place(found, found.score);
  return arranged;
}

/** Near-copies are one hit: the latest, in the place of the best. */
export function withoutCopies(db: Database, ranked: readonly Found[], where: Clause): Found[] {
  const copies = latestCopies(
    db,
    ranked.map(({ id }) => id),
    where,
  );
  const shown = new Set<string>();
  return ranked.flatMap((found) => {
    const { id, row, title } = copies.get(found.id) ?? found;
    return shown.has(id) ? [] : (shown.add(id), { ...found, id, row, title, card: undefined });
  });
}

/** The memories whose title is the query. */
export function withExactTitle(db: Database, query: string, where: Clause): Found[] {
  return db
    .all<Pick<Found, 'row' | 'id' | 'title'>>(
      `SELECT row, id, title FROM memories INDEXED BY memories_by_title WHERE title = ? COLLATE NOCASE AND ${where.sql}
       ORDER BY status = 'archived', title = ? DESC, row DESC LIMIT 10`,
      [query.trim(), ...where.params, query.trim()],
    )
    .map((memory) => ({ ...memory, score: 0, words: [], why: ['exact title'] }));
}

/** Puts some first, with what the ranking knows of them. */
export function leadWith(first: readonly Found[], ranked: readonly Found[]): Found[] {
  if (first.length === 0) return [...ranked];
  const score = ranked[0]?.score ?? 1;
  const ids = new Set(first.map(({ id }) => id));
  const led = first.map((found) => ({ ...(ranked.find(({ id }) => id === found.id) ?? found), score }));
  return [...led, ...ranked.filter(({ id }) => !ids.has(id))];
}
