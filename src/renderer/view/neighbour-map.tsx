import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { TypeIcon } from '../kit';
import { layOut, type Place } from './map-layout';
import type { Card } from './recall';
import type { Edge } from './use-neighbourhood';

const ROW_HEIGHT = 32;
/** In hundredths of the width: where the question stands, and where each column begins and ends. */
const QUESTION_AT = 4;
const spanOf = ({ isHit }: Place): [start: number, end: number] => (isHit ? [12, 51] : [59, 97]);

const curve = (x1: number, y1: number, x2: number, y2: number, bend = (x1 + x2) / 2): string =>
  `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}`;

function join(a: Place, b: Place): string {
  if (b.isHit && !a.isHit) return join(b, a);
  const [, end] = spanOf(a);
  return a.isHit === b.isHit
    ? curve(end, a.row, end, b.row, end + 3)
    : curve(end, a.row, spanOf(b)[0], b.row);
}

interface Props {
  hitIds: string[];
  cards: ReadonlyMap<string, Card>;
  edges: Edge[];
  openId: string | undefined;
  onOpen: (id: string) => void;
}

export function NeighbourMap({ hitIds, cards, edges, openId, onOpen }: Props): ReactNode {
  const { places, rows } = layOut(
    hitIds.filter((id) => cards.has(id)),
    edges,
  );
  const byId = new Map(places.map((place) => [place.id, place]));

  return (
    <div className="view-map" role="group" aria-label="Neighbourhood" style={{ height: rows * ROW_HEIGHT }}>
      <svg viewBox={`0 0 100 ${rows}`} preserveAspectRatio="none" aria-hidden>
        {places.map(
          (place) =>
            place.isHit && (
              <path
                key={place.id}
                data-kind="hit"
                d={curve(QUESTION_AT, rows / 2, spanOf(place)[0], place.row)}
              />
            ),
        )}
        {edges.map(({ from, to, isInferred }, index) => {
          const a = byId.get(from);
          const b = byId.get(to);
          const isLit = from === openId || to === openId;
          return (
            a &&
            b && (
              <path
                key={index}
                data-kind={isInferred ? 'inferred' : 'link'}
                data-lit={isLit}
                d={join(a, b)}
              />
            )
          );
        })}
      </svg>
      <span className="view-question" style={{ left: `${QUESTION_AT}%` }}>
        <Search />
      </span>
      {places.map((place) => {
        const { id, isHit, row } = place;
        const { title, type } = cards.get(id) as Card;
        const [start, end] = spanOf(place);
        const why = isHit ? undefined : edges.find(({ from, to }) => from === id || to === id)?.label;
        return (
          <button
            key={id}
            type="button"
            className="view-node"
            data-hit={isHit}
            aria-pressed={id === openId}
            title={why ? `${title}\n${why}` : title}
            style={{
              top: row * ROW_HEIGHT,
              left: `${start}%`,
              width: `${end - start}%`,
            }}
            onClick={() => onOpen(id)}
          >
            {isHit ? <span className="view-rank">{hitIds.indexOf(id) + 1}</span> : <TypeIcon type={type} />}
            <span className="truncate" dir="auto">
              {title}
            </span>
          </button>
        );
      })}
    </div>
  );
}
