import { group } from 'd3-array';
import { sum } from '../../../shared/sum';
import type { Call } from '../../kernel/call';
import { jsonRows } from '../../platform/db/json-rows';
import { isSetting } from '../activity/logged-arguments';
import { overlap, type Terms } from './terms';

const CALLS_SEARCHED = 1_000;
const CALLS_READ = 30;
const SIMILAR_CALL_WEIGHT = 10;
/** Two calls, or one for a like request. */
const MIN_SUPPORT = 2;

/** The settings that most working calls of the tool had in this workspace; calls for like requests count most. */
export function suggestArguments(
  { store, caller }: Call,
  realm: string,
  tool: string,
  request: Terms,
): Record<string, unknown> | undefined {
  const calls = jsonRows<[Record<string, unknown>, Terms]>(
    store.db,
    `SELECT json_array(json(arguments), trace -> 'request') AS json FROM calls
       WHERE row > (SELECT max(row) FROM calls) - ? AND tool = ? AND realm = ? AND workspace IS ?
         AND outcome = 'success' AND coalesce(rating, implied_rating, 3) >= 3 AND arguments NOT NULL
         AND trace -> 'request' NOT NULL
       ORDER BY row DESC LIMIT ?`,
    [CALLS_SEARCHED, tool, realm, caller.workspace, CALLS_READ],
  ).map(([given, terms]) => ({
    fields: Object.entries(given),
    weight: 1 + SIMILAR_CALL_WEIGHT * overlap(request, terms) ** 2,
  }));
  const needed = Math.max(MIN_SUPPORT, sum(calls.map(({ weight }) => weight)) * 0.6);
  const uses = calls.flatMap(({ fields, weight }) =>
    fields.filter(([name, value]) => isSetting(name, value)).map((field) => ({ field, weight })),
  );
  const usual = [...group(uses, ({ field }) => JSON.stringify(field)).values()]
    .filter((same) => sum(same.map(({ weight }) => weight)) >= needed)
    .flatMap((same) => same.slice(0, 1).map(({ field }) => field));
  return usual.length > 0 ? Object.fromEntries(usual) : undefined;
}
