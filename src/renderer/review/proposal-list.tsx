import { BookmarkPlus, CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { MAX_CONTENT_LENGTH } from '../../shared/limits';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { toast } from '../app/toasts';
import { ConversationLink } from '../conversations/conversation-link';
import { openConversation } from '../conversations/place';
import { rememberPassage } from '../conversations/remember';
import { dayOf, projectOf } from '../conversations/words';
import { Badge, Button, Card, Checkbox, EmptyState, inWords, Textarea } from '../kit';
import { viewStep } from '../undo/undo';

type Proposal = Output<'list_proposals'>['proposals'][number];

async function dismiss(proposal_id: string): Promise<void> {
  const settle = (undo: boolean): Promise<unknown> => run('dismiss_proposal', { proposal_id, undo });
  await settle(false);
  const undo = viewStep(
    'dismissing a proposal',
    () => settle(true),
    () => settle(false),
  );
  toast('Proposal dismissed', { undo });
}

/** What the person has reworded outlives a look at another screen. */
const useWordings = create<Record<string, string>>(() => ({}));

function ProposalCard({ proposal: { id, content, type, passage } }: { proposal: Proposal }): ReactNode {
  const { title, client, workspace } = passage.conversation;
  const wording = useWordings((wordings) => wordings[id]) ?? content;
  const [isGlobal, setGlobal] = useState(false);
  const storing = useAction(() =>
    rememberPassage({
      passage_id: passage.id,
      proposal_id: id,
      content: wording.trim(),
      type,
      global: isGlobal,
    }),
  );
  const dismissing = useAction(() => dismiss(id));
  return (
    <Card rows role="listitem" className="proposal">
      <div className="stack">
        <div className="row wrap">
          <ConversationLink title={title} onOpen={() => openConversation(passage.id)} />
          <span className="small muted">
            {client} · {projectOf(workspace)} · {dayOf(passage.at)}
          </span>
        </div>
        {passage.text.trim() !== wording && (
          <blockquote className="muted" dir="auto">
            {passage.text}
          </blockquote>
        )}
        <Textarea
          aria-label="Wording of the memory"
          rows={1}
          dir="auto"
          maxLength={MAX_CONTENT_LENGTH}
          value={wording}
          onChange={({ target }) => useWordings.setState({ [id]: target.value })}
        />
      </div>
      <div className="row wrap">
        <Badge>{inWords(type)}</Badge>
        <span className="grow row">
          {workspace !== null && (
            <Checkbox label="For every project" checked={isGlobal} onChange={setGlobal} />
          )}
        </span>
        <Button size="small" variant="ghost" busy={dismissing.pending} onClick={() => dismissing.start()}>
          Dismiss
        </Button>
        <Button
          size="small"
          icon={BookmarkPlus}
          disabled={!wording.trim()}
          busy={storing.pending}
          onClick={() => storing.start()}
        >
          Store
        </Button>
      </div>
    </Card>
  );
}

export function ProposalList({ about, proposals }: { about: string; proposals: Proposal[] }): ReactNode {
  if (proposals.length === 0)
    return (
      <EmptyState
        icon={CircleCheck}
        title="No proposals"
        description="When you tell a client “always…”, “never…” or “no, use…”, it is proposed here as a memory."
      />
    );
  return (
    <>
      <p className="muted">{about}</p>
      <div className="stack" role="list">
        {proposals.map((proposal) => (
          <ProposalCard key={proposal.id} proposal={proposal} />
        ))}
      </div>
    </>
  );
}
