const DAY_MS = 86_400_000;

/** A wall clock that moves only when told to. Spread it into `openCore`. */
export function manualClock(start = '2026-03-01T09:00:00Z') {
  let timeMs = Date.parse(start);
  return { nowMs: () => timeMs, passDays: (days: number) => (timeMs += days * DAY_MS) };
}
