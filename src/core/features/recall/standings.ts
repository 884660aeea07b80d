/** How a memory stands towards others: what replaces, solves or contradicts it, and what it failed for. */
import { shorten } from '../../../shared/title';
import { extractContext } from '../../model/relationship/context';
import { LINK_FAILED, LINK_WORKS } from '../../model/relationship/standing';
import type { Database } from '../../platform/db/database';
import { allOf, type Clause, clause, oneOf } from '../../platform/db/sql';
import { doubtsAbout } from './doubts/doubts';

const MAX_LINKS_READ = 2_000;
const MAX_CONDITION_LENGTH = 160;

export type Standing =
  'superseded_by' | 'doubted_by' | 'solved_by' | 'solves' | 'tried' | 'failed_for' | 'contradicts';

/** By the end of the link at which the memory is: the condition for each standing towards the other end. */
const STANDINGS: Record<'from_memory_id' | 'to_memory_id', [Standing, string][]> = {
  from_memory_id: [
    ['superseded_by', "known_type = 'DEPRECATED_BY'"],
    ['contradicts', "known_type = 'CONTRADICTS'"],
    ['solves', LINK_WORKS],
    ['failed_for', LINK_FAILED],
  ],
  to_memory_id: [
    ['superseded_by', "known_type IN ('SUPERSEDES', 'REPLACES', 'CONSOLIDATED_FROM')"],
    ['contradicts', "known_type = 'CONTRADICTS'"],
    ['solved_by', LINK_WORKS],
    ['tried', LINK_FAILED],
  ],
};

export const isCurrent = (at: string): Clause =>
  clause(
    'NOT relationships.unlinked AND (relationships.valid_until IS NULL OR relationships.valid_until > ?)',
    at,
  );

export interface StandingLink {
  standing: Standing;
  row: number;
  id: string;
  title: string;
  /** When or where the link holds. */
  condition?: string | undefined;
}

function conditionIn(context: string | null): string | undefined {
  if (!context) return undefined;
  const { text, scope, conditions, exceptions, temporal } = extractContext(context);
  const isLimited =
    scope === 'partial' || scope === 'conditional' || !!temporal || conditions.length + exceptions.length > 0;
  return isLimited ? shorten(text, MAX_CONDITION_LENGTH) : undefined;
}

/** Read for the memories that it is asked about, among those that `where` lets through, as of the time `at`. */
export class Standings {
  private readonly links = new Map<string, StandingLink[]>();

  constructor(
    private readonly db: Database,
    /** Few memories have a link, so it is seldom needed. */
    private readonly where: () => Clause,
    readonly at: string,
  ) {}

  of(id: string, ...wanted: Standing[]): StandingLink[] {
    if (!this.links.has(id)) this.read([id]);
    return wanted.flatMap(
      (standing) => this.links.get(id)?.filter((link) => link.standing === standing) ?? [],
    );
  }

  get isEmpty(): boolean {
    return [...this.links.values()].every(({ length }) => length === 0);
  }

  /** What someone said replaces it, or else what Loci takes to. */
  successorsOf(id: string): StandingLink[] {
    const stated = this.of(id, 'superseded_by');
    return stated.length ? stated : this.of(id, 'doubted_by');
  }

  /** The end of its line of successors. */
  latestOf(link: StandingLink): StandingLink {
    const seen = new Set<string>();
    let latest = link;
    for (let next; seen.add(latest.id) && (next = this.successorsOf(latest.id)[0]) && !seen.has(next.id);)
      latest = next;
    return latest;
  }

  /** Many at once take no longer than one. */
  read(wanted: readonly string[]): void {
    const { db } = this;
    const ids = wanted.filter((id) => !this.links.has(id));
    if (ids.length === 0) return;
    for (const id of ids) this.links.set(id, []);
    // Most memories have neither, and this question is far cheaper than those below.
    const has = db.get<Record<'links' | 'lookalikes', number>>(
      `SELECT EXISTS (SELECT 1 FROM json_each(?1) WHERE EXISTS (SELECT 1 FROM relationships WHERE from_memory_id = value)
           OR EXISTS (SELECT 1 FROM relationships WHERE to_memory_id = value)) AS links,
         EXISTS (SELECT 1 FROM lookalikes) AND EXISTS (SELECT 1 FROM json_each(?1) CROSS JOIN memories ON memories.id = value
           CROSS JOIN lookalikes ON older = row) AS lookalikes`,
      [JSON.stringify(ids)],
    );
    if (has?.links) for (const end of ['from_memory_id', 'to_memory_id'] as const) this.readLinks(ids, end);
    for (const { olderId, ...newer } of has?.lookalikes ? doubtsAbout(db, ids, this.where()) : [])
      this.links.get(olderId)?.push({ standing: 'doubted_by', ...newer });
  }

  private readLinks(ids: readonly string[], end: keyof typeof STANDINGS): void {
    const otherEnd = end === 'to_memory_id' ? 'from_memory_id' : 'to_memory_id';
    const cases = STANDINGS[end]
      .map(([standing, condition]) => `WHEN ${condition} THEN '${standing}'`)
      .join(' ');
    const { sql, params } = allOf(oneOf(end, ids), isCurrent(this.at), this.where());
    const rows = this.db.all<StandingLink & { own: string; context: string | null }>(
      `SELECT ${end} AS own, CASE ${cases} END AS standing, memories.row, memories.id, memories.title,
         relationships.fields ->> '$.context' AS context
       FROM relationships CROSS JOIN memories ON memories.id = ${otherEnd}
       WHERE from_memory_id != to_memory_id AND standing NOT NULL AND ${sql}
       ORDER BY relationships.strength DESC, relationships.row DESC LIMIT ${MAX_LINKS_READ}`,
      params,
    );
    for (const { own, context, ...link } of rows) {
      const links = this.links.get(own) ?? [];
      if (!links.some(({ id, standing }) => id === link.id && standing === link.standing))
        links.push({ ...link, condition: conditionIn(context) });
    }
  }
}
