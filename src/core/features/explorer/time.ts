/** What still holds, now or at a date. */
import type { Output, ParsedInput } from '../../../shared/operations';
import { MAPPED_UNASKED } from '../../../shared/operations/explorer';
import type { Outdated } from '../../../shared/outdated';
import type { Call } from '../../kernel/call';
import { clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { standingsFor } from '../recall/hits';
import { findOutdated } from '../recall/outdated';
import { findMissingFiles } from './missing-files';
import { selectTuples } from './rows';

const MAX_MOMENTS = 100;
/** `Standings` reads a limited number of links at a time. */
const JUDGED_AT_ONCE = 200;

/** The latest are about to be, if they are not yet. */
const IS_ON_MAP = `row IN (SELECT row FROM map_memories) OR row > (SELECT max(row) FROM memories) - ${MAPPED_UNASKED}`;

/** Only these can be outdated, and most memories are not among them. */
const MAY_BE_OUTDATED = `instr(memories.fields, '"valid_until"') OR row IN (SELECT older FROM lookalikes WHERE kind = 'replaces')
  OR id IN (SELECT to_memory_id FROM relationships WHERE known_type IN ('SUPERSEDES', 'REPLACES', 'CONSOLIDATED_FROM'))
  OR id IN (SELECT from_memory_id FROM relationships WHERE known_type IN ('DEPRECATED_BY', 'INEFFECTIVE_FOR')
              OR known_type IN ('SOLVES', 'ADDRESSES', 'EFFECTIVE_FOR') AND instr(relationships.fields, '"confidence"'))`;

export async function listOutdated(
  call: Call,
  { as_of }: ParsedInput<'list_outdated'>,
): Promise<Output<'list_outdated'>> {
  const suspects = selectTuples<[string, string | null, string | null]>(
    call.store.db,
    "id, workspace, fields ->> '$.valid_until'",
    clause(`memories WHERE (${IS_ON_MAP}) AND trashed_at IS NULL AND (${MAY_BE_OUTDATED})`),
  ).map(([id, workspace, valid_until]) => ({ id, workspace, valid_until }));
  const standings = standingsFor(call, { scope: 'all', as_of });
  // The code is as it is today, and has no say on another day.
  const { found: outdated, isLate } = as_of
    ? { found: new Map<string, Outdated>(), isLate: false }
    : await findMissingFiles(call, `(${IS_ON_MAP}) AND trashed_at IS NULL`);
  for (let done = 0; done < suspects.length; done += JUDGED_AT_ONCE) {
    const found = await findOutdated(call, suspects.slice(done, done + JUDGED_AT_ONCE), standings, {
      isToday: false,
    });
    for (const [id, why] of found) outdated.set(id, why);
  }
  return { memories: [...outdated].map(([id, why]) => ({ id, ...why })), awaits_git: isLate };
}

export function getTimeline({ store }: Call): Output<'get_timeline'> {
  const moments = selectTuples<[string]>(
    store.db,
    'at',
    clause(
      `(SELECT created_at AS at FROM memories WHERE trashed_at IS NULL
        UNION SELECT fields ->> '$.valid_until' FROM memories WHERE trashed_at IS NULL AND instr(fields, '"valid_until"')
        UNION SELECT valid_until FROM relationships WHERE NOT unlinked) WHERE at <= ?`,
      now(store),
    ),
  )
    .flat()
    .sort();
  const stride = Math.ceil(moments.length / MAX_MOMENTS);
  return { moments: moments.filter((_, at) => at % stride === 0) };
}
