import { useSyncExternalStore, type ReactNode } from 'react';
import { DAY_MS, localDay, MINUTE_MS } from '../../shared/time';

const UNITS = [
  ['year', 365 * DAY_MS],
  ['month', 30 * DAY_MS],
  ['week', 7 * DAY_MS],
  ['day', DAY_MS],
  ['hour', 60 * MINUTE_MS],
  ['minute', MINUTE_MS],
] as const;

const relative = new Intl.RelativeTimeFormat('en');
const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: 'long', timeStyle: 'short' });

/** `just now`, `3 days ago`, `in 2 hours`. */
export function timeInWords(instant: string): string {
  const aheadMs = Date.parse(instant) - Date.now();
  const unit = UNITS.find(([, lengthMs]) => Math.abs(aheadMs) >= lengthMs);
  return unit ? relative.format(Math.trunc(aheadMs / unit[1]), unit[0]) : 'just now';
}

export const fullTime = (instant: string): string => absolute.format(new Date(instant));

const clocks = new Set<() => void>();
setInterval(() => clocks.forEach((tick) => tick()), MINUTE_MS / 2);

function onTick(tick: () => void): () => void {
  clocks.add(tick);
  return () => clocks.delete(tick);
}

/** The person's day, in a window that may stay open overnight. */
export const useToday = (): string => useSyncExternalStore(onTick, () => localDay(Date.now()));

export function RelativeTime({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={fullTime(at)}>
      {useSyncExternalStore(onTick, () => timeInWords(at))}
    </time>
  );
}
