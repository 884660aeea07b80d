import { useState, type PointerEvent, type ReactNode } from 'react';
import { plural } from '../../shared/plural';

export interface TrendPoint {
  /** A day, or an hour, in local time. */
  period: string;
  value: number;
  calls: number;
}

interface TrendChartProps {
  title: string;
  points: TrendPoint[];
  /** The values with a grid line, lowest first. They span the chart. */
  ticks: number[];
  format: (value: number) => string;
  hue: string;
}

const dayFormat = new Intl.DateTimeFormat(undefined, { day: 'numeric', month: 'short' });
const hourFormat = new Intl.DateTimeFormat(undefined, {
  weekday: 'short',
  hour: 'numeric',
  minute: '2-digit',
});

const isHour = (period: string): boolean => period.includes('T');
const startOf = (period: string): number => Date.parse(isHour(period) ? period : `${period}T00:00`);
const periodInWords = (period: string): string =>
  (isHour(period) ? hourFormat : dayFormat).format(startOf(period));

/** The drawing stretches to its box, so coordinates are percentages and all text is HTML. */
export function TrendChart({ title, points, ticks, format, hue }: TrendChartProps): ReactNode {
  const [pointedAt, setPointedAt] = useState<string>();
  const starts = points.map(({ period }) => startOf(period));
  const firstMs = Math.min(...starts);
  const lastMs = Math.max(...starts);
  const low = Math.min(...ticks);
  const high = Math.max(...ticks);
  const heightOf = (value: number): number => 100 - (100 * (value - low)) / (high - low);
  const placed = points.map((point) => ({
    ...point,
    x: lastMs > firstMs ? (100 * (startOf(point.period) - firstMs)) / (lastMs - firstMs) : 50,
    y: heightOf(point.value),
  }));
  const shown = placed.find(({ period }) => period === pointedAt) ?? placed.at(-1);
  if (!shown) return null;
  const line = placed.map(({ x, y }) => `${x},${y}`).join(' ');
  const ends = [...new Set([placed[0], placed.at(-1)])].flatMap((end) => end?.period ?? []);

  function point({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    const distance = ({ x }: { x: number }): number => Math.abs(left + (x * width) / 100 - clientX);
    setPointedAt(placed.toSorted((a, b) => distance(a) - distance(b))[0]?.period);
  }

  return (
    <figure className="card trend" style={{ color: `var(--${hue})` }}>
      <figcaption className="row between">
        <span>{title}</span>
        <span className="small muted numeric" aria-hidden>
          {periodInWords(shown.period)} · {plural(shown.calls, 'call')} ·{' '}
          <strong>{format(shown.value)}</strong>
        </span>
      </figcaption>
      <div
        className="trend-plot"
        aria-hidden
        onPointerMove={point}
        onPointerLeave={() => setPointedAt(undefined)}
      >
        {ticks.map((tick) => (
          <span
            key={tick}
            className="trend-tick"
            style={{ top: `${heightOf(tick)}%` }}
            data-label={format(tick).replace('.0', '')}
          />
        ))}
        <svg viewBox="0 0 100 100" preserveAspectRatio="none">
          <polygon points={`${placed[0]?.x},100 ${line} ${placed.at(-1)?.x},100`} />
          <polyline points={line} />
        </svg>
        <span className="trend-dot" style={{ left: `${shown.x}%`, top: `${shown.y}%` }} />
      </div>
      <div className="trend-axis" aria-hidden>
        {ends.map((period) => (
          <span key={period}>{periodInWords(period)}</span>
        ))}
      </div>
      <ul className="visually-hidden">
        {points.map(({ period, value, calls }) => (
          <li key={period}>{`${periodInWords(period)}: ${format(value)}, over ${plural(calls, 'call')}`}</li>
        ))}
      </ul>
    </figure>
  );
}
