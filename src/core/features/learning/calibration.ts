/** Makes a confidence mean what it says: of the tools given 70%, seven in ten are called next and work. */
import { clamp } from '../../../shared/clamp';
import { sum } from '../../../shared/sum';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { worked, type Judged } from './reward';

const FORECASTS_READ = 200;
const NEWTON_STEPS = 8;
/** How firmly the curve stays where it starts while forecasts are few. */
const STIFFNESS = 2;
/** The priors alone are surer than they should be. */
const FIRST_SLOPE = 0.7;

const logit = (chance: number): number => clamp(Math.log(chance / (1 - chance)), -6, 6);
const logistic = (value: number): number => 1 / (1 + Math.exp(-value));

type Forecast = Judged & { tool: string; chances: Record<string, number> };

/** Platt scaling: a logistic curve fitted to what came of past forecasts. It never changes their order. */
function fitCurve(points: readonly { x: number; hit: number }[]): (chance: number) => number {
  let slope = FIRST_SLOPE;
  let shift = 0;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    let bySlope = STIFFNESS * (slope - FIRST_SLOPE);
    let byShift = STIFFNESS * shift;
    let xx = STIFFNESS;
    let x1 = 0;
    let ones = STIFFNESS;
    for (const { x, hit } of points) {
      const predicted = logistic(slope * x + shift);
      // The floor keeps a step from overshooting where the curve is flat.
      const spread = Math.max(0.1, predicted * (1 - predicted));
      bySlope += (predicted - hit) * x;
      byShift += predicted - hit;
      xx += spread * x * x;
      x1 += spread * x;
      ones += spread;
    }
    const determinant = xx * ones - x1 * x1;
    slope -= (ones * bySlope - x1 * byShift) / determinant;
    shift -= (xx * byShift - x1 * bySlope) / determinant;
  }
  return (chance) => logistic(Math.max(0.1, slope) * logit(chance) + shift);
}

export function readForecasts(db: Database, realm: string): Forecast[] {
  return jsonRows<Forecast>(
    db,
    `SELECT json_object('tool', tool, 'outcome', outcome, 'rating', rating, 'implied_rating', implied_rating,
       'chances', json(forecast)) AS json FROM calls
     WHERE realm = ? AND forecast NOT NULL ORDER BY row DESC LIMIT ?`,
    [realm, FORECASTS_READ],
  );
}

/** The confidences for chances in falling order. Being first makes a tool likelier, so that place has its own curve. */
export function calibrate(chances: readonly number[], past: readonly Forecast[]): number[] {
  const points = past.map((call) =>
    Object.entries(call.chances).map(([tool, chance]) => ({
      x: logit(chance),
      hit: Number(tool === call.tool && worked(call)),
    })),
  );
  const [best = 0, ...others] = chances;
  const first = fitCurve(points.flatMap((places) => places.slice(0, 1)))(best);
  const rest = others.map(fitCurve(points.flatMap((places) => places.slice(1))));
  // Only one tool can be next, and none is likelier than the first.
  const scale = Math.min(1, (1 - first) / sum(rest), first / Math.max(...rest));
  return [first, ...rest.map((confidence) => confidence * scale)];
}
