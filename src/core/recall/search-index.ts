import type { Memory } from '../../shared/memory';
import { titleFromContent } from '../../shared/title';
import type { Database } from '../db/database';
import { toIndexedText } from './words';

export function indexMemory(db: Database, row: number, memory: Memory): void {
  // A title made from the first line would count those words twice.
  const title = memory.title === titleFromContent(memory.content) ? '' : memory.title;
  const labels = [...memory.tags, ...memory.entities, memory.entity_type ?? ''].join(' ');
  db.run('INSERT INTO memory_search (rowid, title, content, summary, tags) VALUES (?, ?, ?, ?, ?)', [
    row,
    ...[title, memory.content, memory.summary ?? '', labels].map(toIndexedText),
  ]);
}

export function unindexMemory(db: Database, row: number): void {
  db.run('DELETE FROM memory_search WHERE rowid = ?', [row]);
}
