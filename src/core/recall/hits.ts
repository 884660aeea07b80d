import type { MemoryCard, MemoryFilter } from '../../shared/memory';
import type { Output } from '../../shared/operations';
import type { Hit } from '../../shared/operations/recall';
import type { Call } from '../call';
import type { Database } from '../db/database';
import { oneOf } from '../db/sql';
import { filterClause } from '../memory/filter';
import { noteRead } from '../memory/last-read';
import { cardsOf } from '../memory/read';
import { excerptOf } from './excerpt';
import { holdersOf } from './full-text';
import { STANDINGS, standingsOf } from './links';
import { spellOut, type Term } from './words';

const SNIPPET_LENGTH = 300;
const MAX_MENTIONS = 3;
const MAX_WORDS_NAMED = 8;

/** A memory that belongs in an answer. */
export interface Found {
  row: number;
  id: string;
  title: string;
  score: number;
  /** The query's words that it has. */
  words: string[];
  /** Any other reasons. */
  why: string[];
  /** Where its passage nearest in meaning begins. */
  passageStart?: number | undefined;
}

/** For matches of the full-text index that went through no further ranking. */
export function toFound(
  db: Database,
  matches: readonly { row: number; score: number }[],
  terms: readonly Term[],
): Found[] {
  if (!matches.length) return [];
  const rows = matches.map(({ row }) => row);
  const holders = holdersOf(db, terms, rows);
  const { sql, params } = oneOf('row', rows);
  const names = db.all<Pick<Found, 'row' | 'id' | 'title'>>(
    `SELECT row, id, title FROM memories WHERE ${sql}`,
    params,
  );
  const byRow = new Map(names.map((name) => [name.row, name]));
  return matches.flatMap(({ row, score }) => {
    const name = byRow.get(row);
    const words = holders.filter((held) => held.rows.has(row)).map(({ term }) => term.word);
    return name ? [{ ...name, score, words, why: [] }] : [];
  });
}

export const wholeContent = (db: Database, row: number): string =>
  db.value<string>('SELECT content FROM memories WHERE row = ?', [row]) ?? '';

function toHit(db: Database, card: MemoryCard, found: Found): Hit {
  const words = found.words.slice(0, MAX_WORDS_NAMED).map(spellOut).join(', ');
  const hasFocus = card.truncated && (words || found.passageStart);
  return {
    ...card,
    snippet: hasFocus ? excerptOf(wholeContent(db, found.row), found, SNIPPET_LENGTH) : card.snippet,
    score: Math.round(found.score * 1000) / 1000,
    why: words ? [`words: ${words}`, ...found.why] : found.why,
  };
}

/** Turns one page of results into the answer. What supersedes, solves or contradicts a hit is named whatever the filter. */
export function toAnswer(
  call: Call,
  page: readonly Found[],
  hasMore: boolean,
  { scope, workspace, project_path }: MemoryFilter,
): Output<'recall_memories'> {
  const { db } = call.store;
  const ids = page.map(({ id }) => id);
  const inScope = filterClause(call, { scope: scope ?? (project_path ? 'all' : undefined), workspace });
  const standings = standingsOf(call.store, ids, inScope);
  const cards = new Map(cardsOf(db, ids).map((card) => [card.id, card]));
  const memories = page.flatMap((found) => {
    const card = cards.get(found.id);
    if (!card) return [];
    const hit = toHit(db, card, found);
    for (const standing of STANDINGS) {
      const links = standings.get(found.id)?.filter((link) => link.standing === standing) ?? [];
      const mentioned = links.slice(0, MAX_MENTIONS).map(({ id }) => id);
      if (links.length)
        hit[standing] = cardsOf(db, mentioned).map(({ id, title, snippet }) => ({ id, title, snippet }));
    }
    return [hit];
  });
  noteRead(
    call,
    memories.filter(({ truncated }) => !truncated),
  );
  return { memories, has_more: hasMore };
}
