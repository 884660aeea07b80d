/**
 * Whether a folder is one that the store knows from an import or from another device. Loci puts no mark in it,
 * so it goes by the notes: nearly all must be the same ones. Two folders on one device are never one.
 */
import { existsSync } from 'node:fs';
import type { MemoryText } from '../../../shared/memory';
import { makeKey, parseKey, placeOf, type ScopeId } from '../../kernel/keys';
import { keysWithId } from '../../kernel/read';
import type { Database } from '../../platform/db/database';
import { lineagesOf } from '../transfer/import/identity';
import { claimIn, claimsAt } from './claims';
import { allFolders } from './folder-rows';
import { IN_REPOSITORY } from './pass';
import { hasResembled } from './read/find-memory';
import { heldAt, type Held } from './standing';

export const SAMPLE_SIZE = 200;
/** Starts the source of a folder that must not be taken for its copy. It sorts last, so that no other takes it over. */
export const APART = 'z';

export interface Sampled {
  path: string;
  text: MemoryText;
  /** What an import would call it. */
  id?: string;
}

export interface Sample {
  path: string;
  name: string;
  scope: ScopeId;
  notes: Sampled[];
  total: number;
}

export function isOtherFolderHere(db: Database, source: string, path: string): boolean {
  const places = [
    ...allFolders(db).flatMap((folder) => (folder.source === source ? folder.path : [])),
    ...db.column<string>('SELECT location FROM import_sources WHERE source = ?', [source]),
  ];
  return !places.includes(path) && places.some((place) => existsSync(place));
}

/** For each source, its memories under the sampled notes' names. */
function namesakes(db: Database, { notes, scope }: Sample): Map<string, Map<Sampled, Held>> {
  const bySource = new Map<string, Map<Sampled, Held>>();
  for (const note of notes) {
    const keys = [
      ...claimsAt(db, note.path).map(({ key }) => key),
      ...(note.id ? keysWithId(db, 'memory', note.id) : []),
    ];
    for (const held of keys.flatMap(
      (key) => (parseKey(key).place === placeOf(scope) && heldAt(db, key)) || [],
    )) {
      const claim = claimIn(held.cells);
      for (const source of claim ? [claim.source] : lineagesOf(held.cells).keys())
        bySource.set(source, (bySource.get(source) ?? new Map<Sampled, Held>()).set(note, held));
    }
  }
  return bySource;
}

function sizeOf(db: Database, source: string, scope: ScopeId): number {
  const sql = `SELECT count(*) FROM memories WHERE trashed_at IS NULL AND
    (instr(key, ?) OR key IN (SELECT key FROM folder_claims WHERE source = ? AND instr(key, ?)))`;
  return db.value<number>(sql, [makeKey('', scope, source), source, makeKey('', scope)]) ?? 0;
}

function isSameFolder(db: Database, sample: Sample, source: string, pairs: Map<Sampled, Held>): boolean {
  const names = new Set([...pairs.values()].flatMap(({ cells }) => claimIn(cells)?.name ?? []));
  const hasSameName = names.has(sample.name);
  if (hasSameName && sample.name.startsWith(IN_REPOSITORY)) return true;
  const alike = [...pairs].filter(([note, held]) => hasResembled({ db }, held, note)).length;
  const shared = (alike / sample.notes.length) * sample.total;
  const sizes = [sample.total, sizeOf(db, source, sample.scope)];
  const smaller = Math.min(...sizes);
  const larger = Math.max(...sizes);
  if (alike < pairs.size * 0.9) return false;
  return hasSameName ? shared > smaller * 0.7 : shared >= smaller * 0.9 && shared * 2 >= larger;
}

/** The least of the sources that it is, so that every device comes to the same one. */
export function recogniseFolder(
  db: Database,
  sample: Sample,
  isWanted: (source: string) => boolean = () => true,
): string | undefined {
  return [...namesakes(db, sample)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .find(
      ([source, pairs]) =>
        isWanted(source) &&
        !isOtherFolderHere(db, source, sample.path) &&
        isSameFolder(db, sample, source, pairs),
    )?.[0];
}
