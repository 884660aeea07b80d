import type { ReactNode } from 'react';

/** Each star is joined to the stars that `links` numbers. */
const STARS = [
  { x: 160, y: 62, radius: 11, hue: 'accent', links: [1, 2, 3, 4, 5] },
  { x: 104, y: 34, radius: 7, hue: 'teal', links: [2, 6, 7] },
  { x: 112, y: 96, radius: 6, hue: 'green', links: [8] },
  { x: 212, y: 30, radius: 6, hue: 'pink', links: [9] },
  { x: 222, y: 86, radius: 8, hue: 'blue', links: [9, 10] },
  { x: 172, y: 110, radius: 4, hue: 'yellow', links: [4] },
  { x: 52, y: 50, radius: 4.5, hue: 'violet', links: [8] },
  { x: 140, y: 10, radius: 3.5, hue: 'gray', links: [] },
  { x: 62, y: 98, radius: 3.5, hue: 'gray', links: [] },
  { x: 268, y: 48, radius: 4.5, hue: 'orange', links: [] },
  { x: 272, y: 104, radius: 3.5, hue: 'gray', links: [] },
];

const LINES = STARS.flatMap(({ x, y, links }) =>
  links.map((index) => `M${x} ${y}L${STARS[index]?.x} ${STARS[index]?.y}`),
).join('');

export function Constellation(): ReactNode {
  return (
    <svg className="constellation" viewBox="0 0 320 120" aria-hidden>
      <path d={LINES} stroke="var(--border-strong)" />
      <circle cx={160} cy={62} r={19} fill="var(--accent)" opacity={0.16} />
      {STARS.map(({ x, y, radius, hue }) => (
        <circle key={x} cx={x} cy={y} r={radius} fill={`var(--${hue})`} />
      ))}
    </svg>
  );
}
