import { ChevronDown } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import logo from '../app/logo.svg';
import { Button, IconButton } from '../kit';
import { MemoryRow } from './memory-row';
import { NeighbourMap } from './neighbour-map';
import { useRecall, type RecalledHit } from './recall';
import { useNeighbourhood } from './use-neighbourhood';
import { ViewFailure } from './view-failure';

/** The view stands in the middle of a conversation, so it starts small. */
const SHOWN_AT_FIRST = 3;
/** A host passes on no large answer. */
const MAX_HITS = 50;

function NeighbourRow({ id, onOpen }: { id: string; onOpen: (id: string | undefined) => void }): ReactNode {
  const { data } = useQuery('list_memories', { memory_ids: [id], scope: 'all' });
  return data && <MemoryRow id={id} card={data.memories[0]} isOpen onOpen={onOpen} />;
}

function Hits({ hits }: { hits: RecalledHit[] }): ReactNode {
  const hitIds = hits.map(({ id }) => id);
  const { cards, edges, error } = useNeighbourhood(hitIds);
  const [openId, setOpenId] = useState<string>();
  const [limit, setLimit] = useState(SHOWN_AT_FIRST);
  // An old conversation's answer may quote what was deleted since, so it is shown only if Loci cannot be asked.
  if (!cards && !error) return null;
  function open(id: string | undefined): void {
    setOpenId(id);
    setLimit(Math.max(limit, hitIds.indexOf(id ?? '') + 1));
  }
  return (
    <>
      {cards && edges.length > 0 && <NeighbourMap {...{ hitIds, cards, edges, openId }} onOpen={open} />}
      <ol className="plain-list view-rows" aria-label="Recalled memories">
        {hits.slice(0, limit).map((hit, index) => (
          <MemoryRow
            key={hit.id}
            id={hit.id}
            card={cards ? cards.get(hit.id) : hit}
            hit={hit}
            rank={index + 1}
            isOpen={hit.id === openId}
            onOpen={open}
          />
        ))}
        {openId && !hitIds.includes(openId) && <NeighbourRow key={openId} id={openId} onOpen={open} />}
      </ol>
      {limit < hits.length && (
        <Button className="view-more" size="small" variant="ghost" onClick={() => setLimit(hits.length)}>
          Show {hits.length - limit} more
        </Button>
      )}
      {!openId && <ViewFailure failure={error} />}
    </>
  );
}

export function RecallView(): ReactNode {
  const { query, answer } = useRecall();
  const [isFolded, setFolded] = useState(false);
  const { memories = [], passages = [], error } = typeof answer === 'object' ? answer : {};
  const found = [
    memories.length > 0 && plural(memories.length, 'memory'),
    passages.length > 0 && `${plural(passages.length, 'passage')} of conversations`,
  ].filter(Boolean);
  let headline = `Recalled ${found.join(' and ') || 'nothing'}`;
  if (!answer) headline = 'Recalling…';
  else if (answer === 'cancelled' || error)
    headline = error ? 'The recall failed' : 'The recall was cancelled';
  return (
    <main className="view">
      <header className="row">
        <img src={logo} alt="Loci" width={18} height={18} />
        <h1>{headline}</h1>
        <span className="grow muted truncate">{query && <q dir="auto">{query}</q>}</span>
        {memories.length > 0 && (
          <IconButton
            className="view-fold"
            icon={ChevronDown}
            size="small"
            label={isFolded ? 'Show the memories' : 'Hide the memories'}
            data-folded={isFolded}
            onClick={() => setFolded(!isFolded)}
          />
        )}
      </header>
      <ViewFailure failure={error} />
      <div className="view-body" hidden={isFolded || memories.length === 0}>
        {memories.length > 0 && <Hits hits={memories.slice(0, MAX_HITS)} />}
      </div>
    </main>
  );
}
