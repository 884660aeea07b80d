import { MAX_STRENGTH } from '../../../shared/decay';
import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { tagIdentity, writeProperties } from '../../model/memory/fields';
import { findMemory, requireMemory } from '../../model/memory/read';
import { countUse, memoryWriter } from '../../model/memory/write';
import { beginEdit } from '../../kernel/edit';
import { canReach } from '../../model/workspace/scope';
import { decayScorer } from '../../model/memory/decay';

const BOOST = 0.1;
const CROSS_DOMAIN_BOOST = 0.05;
const CROSS_DOMAIN_OVERLAP = 0.3;

function isCrossDomain(memoryTags: readonly string[], contextTags: readonly string[]): boolean {
  const own = new Set(memoryTags.map(tagIdentity));
  const used = new Set(contextTags.map(tagIdentity));
  const shared = [...own].filter((tag) => used.has(tag)).length;
  return own.size > 0 && used.size > 0 && shared / (own.size + used.size - shared) < CROSS_DOMAIN_OVERLAP;
}

function reinforce(
  call: Call,
  before: Memory,
  { boost = 0, review = false, cross_domain = false },
): Output<'touch_memory'> {
  const { store } = call;
  const edit = beginEdit(call);
  const writer = memoryWriter(store, before.id, edit);
  writeProperties(writer, { strength: Math.min(MAX_STRENGTH, Number((before.strength + boost).toFixed(6))) });
  if (review) {
    writer.increment('review_count');
    writer.set('last_review_at', edit.at);
  }
  if (cross_domain) writer.increment('cross_domain_count');
  countUse(store, before.id, edit, writer);

  const after = requireMemory(call, before.id);
  const { id, use_count, strength, review_count, cross_domain_count } = after;
  const score = decayScorer(store);
  return {
    id,
    use_count,
    strength,
    review_count,
    cross_domain_count,
    cross_domain,
    old_score: score(before),
    new_score: score(after),
  };
}

export function touchMemory(
  call: Call,
  { memory_id, boost_strength }: ParsedInput<'touch_memory'>,
): Output<'touch_memory'> {
  return call.store.db.write(() =>
    reinforce(call, requireMemory(call, memory_id), { boost: boost_strength ? BOOST : 0 }),
  );
}

export function observeUsage(
  call: Call,
  { memory_ids, context_tags }: ParsedInput<'observe_memory_usage'>,
): Output<'observe_memory_usage'> {
  const { db } = call.store;
  return db.write(() => {
    const observed: Output<'observe_memory_usage'> = { results: [], not_found: [] };
    for (const id of new Set(memory_ids)) {
      const memory = findMemory(db, id);
      if (!memory || memory.trashed_at || !canReach(call, memory.workspace)) {
        observed.not_found.push(id);
        continue;
      }
      const cross_domain = isCrossDomain(memory.tags, context_tags);
      observed.results.push(
        reinforce(call, memory, { review: true, cross_domain, boost: cross_domain ? CROSS_DOMAIN_BOOST : 0 }),
      );
    }
    return observed;
  });
}
