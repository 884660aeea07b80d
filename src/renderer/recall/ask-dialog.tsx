import { Waypoints } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { PassageHit } from '../../shared/conversation';
import type { Hit } from '../../shared/operations/recall';
import { useQuery } from '../api/use-query';
import { focusPanel, HOME_SCREEN, navigate, openMemory } from '../app/navigation';
import { openConversation } from '../conversations/place';
import { dayOf, speakerOf } from '../conversations/words';
import { asPlainLine, Finder, HitBadges, showDialog, withoutMarks } from '../kit';
import './recall.css';

const RECENT_SHOWN = 10;

function HitView({ hit }: { hit: Hit }): ReactNode {
  return (
    <div className="recall-hit">
      <div className="row">
        <span className="grow truncate">{withoutMarks(hit.title)}</span>
        <HitBadges hit={hit} />
      </div>
      {hit.snippet !== hit.title && <p className="recall-snippet muted small">{asPlainLine(hit.snippet)}</p>}
      {hit.why.length > 0 && <p className="recall-why muted small truncate">{hit.why.join(' · ')}</p>}
    </div>
  );
}

export function PassageHitView({ hit }: { hit: PassageHit }): ReactNode {
  const { title, client } = hit.conversation;
  return (
    <div className="recall-hit">
      <div className="row">
        <span className="grow truncate">{title}</span>
        <time className="muted small" dateTime={hit.at}>
          {dayOf(hit.at)}
        </time>
      </div>
      <p className="recall-snippet muted small">
        {speakerOf(hit, client)}: {hit.text}
      </p>
    </div>
  );
}

interface Choice {
  kind: 'memory' | 'passage' | 'map';
  /** For the map, the question. */
  id: string;
}

function AskDialog({ close }: { close: (choice?: Choice) => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const query = typed.trim();
  const { data, error, loading } = useQuery(
    'recall_memories',
    { query, limit: query ? undefined : RECENT_SHOWN },
    { refresh: 'never' },
  );
  const memories = (data?.memories ?? []).map((hit) => ({
    id: hit.id,
    group: query ? 'What an AI tool would recall' : 'Recent',
    content: <HitView hit={hit} />,
    choose: () => close({ kind: 'memory', id: hit.id }),
  }));
  const passages = (data?.passages ?? []).map((hit) => ({
    id: `passage ${hit.id}`,
    group: 'Said in conversations',
    content: <PassageHitView hit={hit} />,
    choose: () => close({ kind: 'passage', id: hit.id }),
  }));
  const onMap = {
    id: 'on the map',
    content: (
      <>
        <Waypoints /> Show these on the map
      </>
    ),
    choose: () => close({ kind: 'map', id: query }),
  };
  return (
    <Finder
      title="Ask a question"
      placeholder="Ask your memory, in your own words…"
      query={typed}
      onQuery={setTyped}
      error={error}
      options={[...memories, ...passages, ...(query && memories.length > 0 ? [onMap] : [])]}
      loading={loading}
      onClose={() => close()}
    />
  );
}

export async function showAskDialog(): Promise<void> {
  // The dialog is gone, and has given the focus back, before the panel takes it.
  const choice = await showDialog<Choice>((close) => (
    <AskDialog close={(chosen) => flushSync(() => close(chosen))} />
  ));
  if (!choice) return;
  if (choice.kind === 'map') return navigate(HOME_SCREEN, { ask: choice.id });
  if (choice.kind === 'passage') return openConversation(choice.id);
  flushSync(() => openMemory(choice.id));
  focusPanel();
}
