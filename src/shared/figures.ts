/** How learning's figures read, in the app, the terminal and an answer. A missing one is a dash. */
import type { Estimate } from './operations/learning';

const STEPS_SHOWN = 3;

export const percent = (share: number | null): string =>
  share === null ? '–' : `${Math.round(share * 100)}%`;

export const decimal = (value: number | null): string =>
  value === null ? '–' : (Math.round(value * 10) / 10 + 0).toFixed(1).replace('-', '−');

export const signed = (value: number | null): string =>
  `${value !== null && value >= 0.05 ? '+' : ''}${decimal(value)}`;

export const withInterval = (estimate: Estimate | null, format: typeof decimal): string =>
  estimate
    ? `${format(estimate.mean)} (${format(estimate.low)} to ${format(estimate.high)})`
    : 'too little data';

/** The start of a sequence of tools, with repeats as `store_memory ×3`, and how many steps follow. */
export function firstSteps(tools: readonly string[]): { steps: string[]; more: number } {
  const starts = tools.flatMap((tool, index) => (tool === tools[index - 1] ? [] : [index]));
  const steps = starts.slice(0, STEPS_SHOWN).map((start, run) => {
    const repeats = (starts[run + 1] ?? tools.length) - start;
    return `${tools[start]}${repeats > 1 ? ` ×${repeats}` : ''}`;
  });
  return { steps, more: tools.length - (starts[STEPS_SHOWN] ?? tools.length) };
}
