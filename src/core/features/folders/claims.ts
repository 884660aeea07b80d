/**
 * A memory says in its record which note of which folder it is. That syncs, so another device that links the
 * folder finds the memory, and learns of a rename. `folder_claims` is this device's index of it.
 */
import * as z from 'zod';
import type { Memory } from '../../../shared/memory';
import type { Cells } from '../../kernel/cells';
import { shortHash } from '../../kernel/ids';
import { readCells } from '../../kernel/read';
import { tagIdentity } from '../../model/memory/fields';
import type { Database } from '../../platform/db/database';

export const CLAIM = 'file/path';
/** The digest of what some device's file holds. Git brings that to the others. */
export const IN_A_FILE = 'file/holds';

const claimSchema = z.object({
  source: z.string(),
  path: z.string(),
  /** A hash of the folder's repository and its place in that, or else of its name. */
  name: z.string(),
});
export type Claim = z.infer<typeof claimSchema>;

export const claimIn = (cells: Cells | undefined): Claim | undefined =>
  claimSchema.safeParse(cells?.[CLAIM]?.[1]).data;

/** The note's path on another device, if that has renamed it. */
export function renamedTo(cells: Cells, source: string, path: string): string | undefined {
  const claim = claimIn(cells);
  return claim?.source === source && claim.path !== path.normalize('NFC') ? claim.path : undefined;
}

const pathHash = (path: string): string => shortHash(['path', path.normalize('NFC')], 16);

export const digestOf = ({
  title,
  content,
  summary,
  tags,
}: Pick<Memory, 'title' | 'content' | 'summary' | 'tags'>): string =>
  shortHash([title, content.trim(), summary || null, tags.map(tagIdentity).sort()], 16);

export function indexClaim(db: Database, key: string, claim: Claim | undefined): void {
  const sql = `INSERT INTO folder_claims VALUES (?1, ?2, ?3)
    ON CONFLICT DO UPDATE SET source = ?2, path_hash = ?3 WHERE source != ?2 OR path_hash != ?3`;
  if (claim) db.run(sql, [key, claim.source, pathHash(claim.path)]);
  else db.run('DELETE FROM folder_claims WHERE key = ?', [key]);
}

/** The records with a claim that changed after the given change. */
export const changedClaims = (db: Database, change: number): string[] =>
  db.column(`SELECT id FROM records WHERE change > ? AND +kind = 'memory' AND instr(cells, '"${CLAIM}"')`, [
    change,
  ]);

export const claimsAt = (db: Database, path: string): { key: string; source: string }[] =>
  db
    .all<{ key: string; source: string }>(
      'SELECT key, source FROM folder_claims WHERE path_hash = ? ORDER BY key',
      [pathHash(path)],
    )
    .filter(({ key }) => claimIn(readCells(db, 'memory', key))?.path === path.normalize('NFC'));
