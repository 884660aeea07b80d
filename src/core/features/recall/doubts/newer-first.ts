import type { Database } from '../../../platform/db/database';
import { allOf, clause, oneOf } from '../../../platform/db/sql';
import type { Found } from '../found';
import { areSimultaneous, comparerFor, isTurn, readCompared } from './compare';
import { isStatement } from './doubts';
import { areShort, likeness } from './judge';

const COMPARED = 10;
/** Less than it takes to mark one: an order costs little if it is wrong. */
const LEAST_LIKENESS = 0.33;

/** Of two alike statements that the query does not tell apart, the later comes first. */
export async function newerFirst(db: Database, ranked: readonly Found[]): Promise<Found[]> {
  const head = ranked.slice(0, COMPARED);
  if (head.length < 2) return [...ranked];
  const texts = new Map(
    readCompared(
      db,
      allOf(
        oneOf(
          'row',
          head.map(({ row }) => row),
        ),
        clause(`${isStatement('memories')} AND status != 'archived'`),
      ),
    ).map((each) => [each.row, each]),
  );
  const comparer = await comparerFor(db);
  function follows(later: Found, earlier: Found): boolean {
    const newer = texts.get(later.row);
    const older = texts.get(earlier.row);
    if (
      !newer ||
      !older ||
      newer.created_at <= older.created_at ||
      isTurn(older) ||
      areSimultaneous(newer, older)
    )
      return false;
    if (
      earlier.isRated ||
      later.isRated ||
      earlier.words.length < 2 ||
      !earlier.words.every((word) => later.words.includes(word))
    )
      return false;
    const a = comparer.statementOf(older).whole;
    const b = comparer.statementOf(newer).whole;
    return likeness(a, b) >= LEAST_LIKENESS && !areShort(a, b);
  }
  const ordered: Found[] = [];
  for (const found of head) {
    const at = ordered.findIndex((earlier) => follows(found, earlier));
    ordered.splice(
      at < 0 ? ordered.length : at,
      0,
      at < 0 ? found : { ...found, score: ordered[at]?.score ?? 0 },
    );
  }
  return [...ordered, ...ranked.slice(COMPARED)];
}
