/**
 * An import updates only what the same source brought to the same scope. A source is known by where it lay,
 * unless something quite different lies there now. Two projects may share most of their files, so one that
 * lies elsewhere is another source unless the person says otherwise.
 */
import { existsSync } from 'node:fs';
import type { ImportReport } from '../../../../shared/operations/transfer';
import type { MemoryText } from '../../../../shared/memory';
import type { ScopeId } from '../../../kernel/keys';
import { readCells } from '../../../kernel/read';
import { keyOf } from '../../../model/memory/names';
import { findSameText } from '../../../model/memory/read';
import type { Database } from '../../../platform/db/database';
import type { MemoryDraft } from '../draft';
import { Homes, type Origin } from './find-home';
import { textOfLineage } from './held';
import { isSameText, lineagesOf, pathMark, shownTitle } from './identity';
import type { Stage } from './stage';

const SAMPLE_SIZE = 100;
/** With fewer records than this, one cannot tell a rewritten file from another file. */
const LEAST_TO_DOUBT = 4;

type Pair = [draft: MemoryText, brought: MemoryText];

function resembles([a, b]: Pair): boolean {
  const [ours, theirs] = [a, b].map(
    ({ content }) => new Set(content.toLowerCase().match(/[\p{L}\p{N}]+/gu)),
  ) as [Set<string>, Set<string>];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return (a.title !== null && a.title === b.title) || shared * 2 >= Math.max(ours.size, theirs.size);
}

/** Each draft's text beside what the source brought under the same id. */
function pairsWith(db: Database, homes: Homes, drafts: MemoryDraft[]): Pair[] {
  return drafts.flatMap((draft): Pair[] => {
    for (const { key, cells } of homes.candidatesFor(draft)) {
      const lineage = lineagesOf(cells).get(homes.source);
      const brought = lineage && textOfLineage(db, key, lineage);
      if (brought) return [[draft.text, brought]];
    }
    return [];
  });
}

/** Each with the mark of the path that it was imported from. */
function candidateSources(
  db: Database,
  homes: Homes,
  sample: MemoryDraft[],
): Map<string, string | undefined> {
  const records = sample.flatMap((draft) => {
    const { current } = homes.destinationOf(draft);
    const same = findSameText(db, current, shownTitle(draft.text), draft.text.content);
    const held = homes.candidatesFor(draft).map(({ cells }) => cells);
    return same ? [...held, readCells(db, 'memory', keyOf(db, same.id))] : held;
  });
  return new Map(
    records.flatMap((cells) => [...lineagesOf(cells)].map(([source, { from }]) => [source, from])),
  );
}

interface Arrival {
  name: string;
  /** Null for an upload or a pipe. */
  location: string | null;
  sentTo: ScopeId;
  /** What the person says of it. */
  isSameSource: boolean | undefined;
}

export interface Recognised extends Origin, Pick<ImportReport, 'resembles'> {
  /** Where the source lies from now on. Null while that is not here. */
  location: string | null;
}

export function recogniseSource(db: Database, stage: Stage, arrival: Arrival): Recognised {
  const { name, location, sentTo, isSameSource } = arrival;
  const [page = []] = stage.pages('memory');
  const sample = page.slice(0, SAMPLE_SIZE).map(({ draft }) => draft);
  const homesOf = (source: string): Homes => new Homes(db, { source }, sentTo);
  const pairsOf = (source: string): Pair[] => pairsWith(db, homesOf(source), sample);
  const fingerprint = stage.fingerprint();

  function isStillThere(source: string): boolean {
    const pairs = pairsOf(source);
    return pairs.length < LEAST_TO_DOUBT || pairs.filter(resembles).length * 10 >= pairs.length;
  }
  function isAlike(source: string): boolean {
    const pairs = pairsOf(source);
    const same = pairs.filter(([a, b]) => isSameText(a, b)).length;
    const isMostlySame = same * 2 > pairs.length || (same * 2 === pairs.length && pairs.every(resembles));
    return same > 0 && isMostlySame && same * 4 >= sample.length;
  }
  const nameOf = (source: string): string | null =>
    db.value<string>('SELECT name FROM imports WHERE source = ? ORDER BY row DESC', [source]) ?? null;

  const noted = db.value<string>('SELECT source FROM import_sources WHERE location = ?', [location]);
  const earlier = noted && isStillThere(noted) ? noted : undefined;
  const candidates = candidateSources(db, homesOf(fingerprint), sample);
  const others = [...candidates.keys()].filter((source) => source !== earlier);
  // Another device may have imported it from the same path. Of an upload there is only the name.
  const isNamesake = (source: string): boolean =>
    location === null ? nameOf(source) === name : !earlier && candidates.get(source) === pathMark(location);
  const alike = others.filter(isAlike).sort((a, b) => Number(isNamesake(b)) - Number(isNamesake(a)));
  const resembled =
    alike[0] ?? (isSameSource ? others.find((source) => pairsOf(source).length > 0) : undefined);
  const told = (same_source: boolean): Recognised['resembles'] =>
    resembled ? { name: nameOf(resembled), same_source } : null;

  if (resembled && (isSameSource ?? isNamesake(resembled)))
    return { source: resembled, location, resembles: told(true) };
  if (earlier) return { source: earlier, resembled, location, resembles: told(false) };
  const isCopy = pairsOf(fingerprint).length > 0;
  const liesElsewhere = db
    .column<string>('SELECT location FROM import_sources WHERE source = ? AND location IS NOT ?', [
      fingerprint,
      location,
    ])
    .some((path) => existsSync(path));
  return {
    source: fingerprint,
    isCopy: isCopy && noted === undefined,
    resembled,
    location: isCopy && liesElsewhere ? null : location,
    resembles: told(false),
  };
}
