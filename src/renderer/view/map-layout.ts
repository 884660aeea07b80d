/** The hits in a column, best first, and each one's neighbours in a column beside it. Rows never overlap. */

const MAX_HITS = 5;
const MAX_ROWS = 8;

export interface Place {
  id: string;
  /** In rows from the top, of its middle. */
  row: number;
  isHit: boolean;
}

export function layOut(
  hitIds: readonly string[],
  edges: readonly { from: string; to: string }[],
): { places: Place[]; rows: number } {
  const taken = new Set(hitIds);
  const shown = hitIds.slice(0, MAX_HITS);
  let rows = 0;
  const places = shown.flatMap((id, index): Place[] => {
    const linked = edges.flatMap(({ from, to }) => (from === id ? to : to === id ? from : []));
    const room = Math.ceil((MAX_ROWS - rows) / (shown.length - index));
    const neighbours = [...new Set(linked)].filter((other) => !taken.has(other)).slice(0, room);
    for (const other of neighbours) taken.add(other);
    const top = rows;
    rows += Math.max(1, neighbours.length);
    return [
      { id, row: (top + rows) / 2, isHit: true },
      ...neighbours.map((other, at) => ({ id: other, row: top + at + 0.5, isHit: false })),
    ];
  });
  return { places, rows };
}
