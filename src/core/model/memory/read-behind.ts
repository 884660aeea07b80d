/** Which read a client's change started from. */
import type { Memory, MemoryText } from '../../../shared/memory';
import type { Call } from '../../kernel/call';
import { loadRevisionGraph, fromRevisionToken } from '../text/revisions';
import type { MemoryProperties } from './fields';
import { findKey } from './names';
import { lastRead, sharedReads, type Read } from './reads';
import { propertiesIn } from './rebase-fields';

type Sent = Partial<MemoryProperties> & { [Part in keyof MemoryText]?: MemoryText[Part] | undefined };

const TEXT_PARTS = ['title', 'summary', 'content'] as const;

/** The number of words that one has and the other lacks. */
function distance(a: unknown, b: unknown): number {
  const counts = new Map<string, number>();
  for (const [value, sign] of [
    [a, 1],
    [b, -1],
  ] as const) {
    const text = typeof value === 'string' ? value : JSON.stringify(value ?? '');
    for (const word of text.match(/[\p{L}\p{N}]+/gu) ?? []) counts.set(word, (counts.get(word) ?? 0) + sign);
  }
  return [...counts.values()].reduce((total, count) => total + Math.abs(count), 0);
}

/** Where clients share a session, it is the read that the change is most like, and of equals the latest. */
export function readBehind(
  call: Call,
  id: Memory['id'],
  sent: Sent,
): (Read & { isOwn: boolean }) | undefined {
  if (!call.caller.sharesSession) return lastRead(call, id);
  const { db } = call.store;
  const reads = sharedReads(call, id);
  const key = findKey(db, id);
  if (reads.length < 2 || !key) return reads[0] && { ...reads[0], isOwn: true };
  const graph = loadRevisionGraph(db, key);
  const byRevision = new Map<string, number>();
  function textDistance(revision: string): number {
    const tips = graph.findAll(fromRevisionToken(revision));
    const text = tips && graph.derive(false, tips)?.text;
    const parts = TEXT_PARTS.filter((part) => sent[part] !== undefined);
    return parts.reduce((total, part) => total + distance(sent[part], text?.[part]), 0);
  }
  const distances = reads.map(({ revision, fields }) => {
    byRevision.set(revision, byRevision.get(revision) ?? textDistance(revision));
    return Object.entries(propertiesIn(sent)).reduce(
      (total, [name, value]) => total + distance(value, fields[name as keyof MemoryProperties]),
      byRevision.get(revision) ?? 0,
    );
  });
  return { ...(reads[distances.indexOf(Math.min(...distances))] as Read), isOwn: true };
}
