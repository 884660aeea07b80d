import { mean, variance } from 'd3-array';
import type { Estimate } from '../../../shared/operations/learning';

/** The share is at least this, with 95% confidence. */
export function wilsonLowerBound(share: number, trials: number): number {
  const z = 1.645;
  const margin = z * Math.sqrt((share * (1 - share)) / trials + (z / (2 * trials)) ** 2);
  return (share + (z * z) / (2 * trials) - margin) / (1 + (z * z) / trials);
}

/** Student's t for a 95% interval, within 0.01 from five degrees of freedom up. */
const tValue = (degrees: number): number => 1.96 + 2.37 / degrees + 3.3 / degrees ** 2;

const varianceOfMean = (values: readonly number[]): number => (variance(values) ?? NaN) / values.length;

function interval(centre: number, squaredError: number, degrees: number): Estimate {
  const margin = tValue(degrees) * Math.sqrt(squaredError);
  return { mean: centre, low: centre - margin, high: centre + margin };
}

export const estimateMean = (values: readonly number[]): Estimate =>
  interval(mean(values) ?? 0, varianceOfMean(values), values.length - 1);

/** Welch's interval, with the smaller group's degrees of freedom, which errs on the wide side. */
export const estimateDifference = (one: readonly number[], other: readonly number[]): Estimate =>
  interval(
    (mean(one) ?? 0) - (mean(other) ?? 0),
    varianceOfMean(one) + varianceOfMean(other),
    Math.min(one.length, other.length) - 1,
  );
