const prefersStillness = matchMedia('(prefers-reduced-motion: reduce)');

/** With reduced motion, nothing takes time. */
export const motionMs = (durationMs: number): number => (prefersStillness.matches ? 0 : durationMs);

export const lerp = (from: number, to: number, share: number): number => from + (to - from) * share;

/** Calls `step` with an eased share that ends at 1; with reduced motion, only that. Returns the way to stop. */
export function animate(durationMs: number, step: (share: number) => void): () => void {
  if (motionMs(durationMs) === 0) {
    step(1);
    return () => {};
  }
  const startMs = performance.now();
  let frame = requestAnimationFrame(function next() {
    const elapsed = Math.min(1, (performance.now() - startMs) / durationMs);
    if (elapsed < 1) frame = requestAnimationFrame(next);
    step(1 - (1 - elapsed) ** 3);
  });
  return () => cancelAnimationFrame(frame);
}
