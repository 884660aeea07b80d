import { ArrowLeft, ArrowRight, Link2, Pencil, Plus, Unlink } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { Memory } from '../../shared/memory';
import type { Link } from '../../shared/relationship';
import { useCommands } from '../app/commands';
import { attempt } from '../app/toasts';
import { Badge, Button, Count, IconButton, inWords, MemoryLink, pickMemory } from '../kit';
import { showLinkDialog } from './link-dialog';
import type { SectionProps } from './properties';
import { Fold } from './property-rows';
import { showRelationshipDialog, unlink } from './relationship-dialog';

const SHOWN_AT_FIRST = 6;

function LinkRow({
  link: { relationship, direction, memory: other },
  memory,
}: {
  link: Link;
  memory: Memory;
}): ReactNode {
  const isOutgoing = direction === 'outgoing';
  const [from, to] = isOutgoing ? [memory, other] : [other, memory];
  const Arrow = isOutgoing ? ArrowRight : ArrowLeft;
  const type = inWords(relationship.type);
  const [now] = useState(() => new Date().toISOString());
  return (
    <li className="property link-row">
      <span className="row" title={`${from.title} → ${type} → ${to.title}`}>
        <Arrow role="img" aria-label={isOutgoing ? 'Outgoing' : 'Incoming'} />
        <span className="truncate">{type}</span>
      </span>
      <span className="row">
        <MemoryLink memory={other} />
        {relationship.valid_until !== null && relationship.valid_until <= now && <Badge>Ended</Badge>}
        <span className="link-actions">
          <IconButton
            icon={Pencil}
            size="small"
            label="Edit the relationship"
            onClick={() =>
              attempt(() => showRelationshipDialog({ relationshipId: relationship.id, from, to }))
            }
          />
          <IconButton
            icon={Unlink}
            size="small"
            label="Unlink"
            onClick={() => attempt(() => unlink(relationship.id))}
          />
        </span>
      </span>
    </li>
  );
}

export function Relationships({ draft, memory }: SectionProps): ReactNode {
  const links = useStore(draft.state, (state) => state.links);
  const total = useStore(draft.state, (state) => state.totalLinks);
  const [showsAll, setShowsAll] = useState(false);
  const sorted = links.toSorted((a, b) => b.direction.localeCompare(a.direction));
  const shown = showsAll ? sorted : sorted.slice(0, SHOWN_AT_FIRST);

  async function addLink(): Promise<void> {
    const to = await pickMemory({ title: 'Link to a memory', exclude: [memory.id] });
    if (to) await showLinkDialog({ from: memory, to });
  }
  const add = {
    id: 'memory.link',
    title: 'Link to a memory…',
    icon: Link2,
    group: 'Memory',
    keywords: 'relationship relate',
    shortcut: 'l',
    run: addLink,
  };
  useCommands([add]);

  return (
    <Fold
      title="Relationships"
      note={<Count value={total} />}
      actions={
        <IconButton
          icon={Plus}
          size="small"
          label={add.title}
          shortcut={add.shortcut}
          onClick={() => attempt(addLink)}
        />
      }
    >
      {total === 0 ? (
        <p className="muted">None yet. Add one with the plus, or type [[ in the text.</p>
      ) : (
        <ul className="plain-list properties">
          {shown.map((link) => (
            <LinkRow key={link.relationship.id} link={link} memory={memory} />
          ))}
        </ul>
      )}
      {shown.length < links.length && (
        <Button variant="ghost" size="small" onClick={() => setShowsAll(true)}>
          Show {links.length - shown.length} more
        </Button>
      )}
      {showsAll && total > links.length && (
        <p className="muted small">These are the {links.length} strongest. The graph shows them all.</p>
      )}
    </Fold>
  );
}
