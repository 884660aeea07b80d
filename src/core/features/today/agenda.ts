import type { MemoryCard } from '../../../shared/memory';
import type { Output } from '../../../shared/operations';
import type { AgendaItem } from '../../../shared/operations/today';
import { DAY_MS, localDay } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import { selectionOf } from '../../model/memory/listing';
import { catchUp } from '../recall/catch-up';
import { standingsFor } from '../recall/hits';
import { listTopic } from '../recall/topics';

const COMING_DAYS = 30;

/** The same lists as a briefing's, over every scope. */
export async function getAgenda(call: Call): Promise<Output<'get_agenda'>> {
  const { store } = call;
  const { db } = store;
  await catchUp(store);
  const everywhere = { scope: 'all' } as const;
  const where = selectionOf(call, everywhere);
  const standings = standingsFor(call, everywhere);
  const nowMs = store.nowMs();
  function withDay(card: MemoryCard): AgendaItem {
    const dueMs = db.value<number | null>(
      `SELECT coalesce(min(from_ms) FILTER (WHERE to_ms > ?), max(to_ms) - 1)
       FROM memory_dates JOIN memories USING (row) WHERE id = ?`,
      [nowMs, card.id],
    );
    return { ...card, due: typeof dueMs === 'number' ? localDay(dueMs) : null };
  }
  return db.read(() => {
    const dated = [
      ...listTopic(db, 'overdue', where, standings),
      ...listTopic(db, 'upcoming', where, standings, { fromMs: 0, toMs: nowMs + COMING_DAYS * DAY_MS }),
    ];
    const listed = new Set(dated.map(({ id }) => id));
    return {
      dated: dated.map(withDay).sort((a, b) => (a.due ?? '').localeCompare(b.due ?? '')),
      open: listTopic(db, 'work', where, standings)
        .filter(({ id }) => !listed.has(id))
        .map((card) => ({ ...card, due: null })),
    };
  });
}
