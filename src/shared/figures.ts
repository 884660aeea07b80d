/** How learning's figures read, in the app, the terminal and an answer. A missing one is a dash. */
import type { Estimate } from './operations/learning';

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
