import { LociError } from './errors';

type Bound = [parameter: string, instant: string | null | undefined];

/** Refuses a period that holds no moment. Either bound may be left out. */
export function checkPeriod([startName, start]: Bound, [endName, end]: Bound): void {
  if (!start || !end || start < end) return;
  throw new LociError({
    code: 'VALIDATION_FAILED',
    message: 'The end does not lie after the start.',
    remediation: `Choose a later \`${endName}\`, or an earlier \`${startName}\`. Nothing was changed.`,
    context: { parameter: endName },
  });
}
