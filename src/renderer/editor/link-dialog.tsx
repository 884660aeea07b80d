import { ArrowLeftRight, ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Relationship } from '../../shared/relationship';
import { RELATIONSHIP_TYPES, relationshipCategory } from '../../shared/relationship-types';
import { toast } from '../app/toasts';
import { Finder, IconButton, inWords, matchesWords, showDialog } from '../kit';
import { newChangeset } from '../undo/undo';

export type Ends = Record<'from' | 'to', { id: string; title: string }>;

const COMMON_TYPES = [
  'RELATED_TO',
  'SOLVES',
  'CAUSES',
  'DEPENDS_ON',
  'SUPPORTS',
  'CONTRADICTS',
  'SUPERSEDES',
];

export const TYPE_OPTIONS = [...new Set([...COMMON_TYPES, ...RELATIONSHIP_TYPES])].map((value) => ({
  value,
  label: inWords(value),
  group: COMMON_TYPES.includes(value) ? 'Common' : inWords(relationshipCategory(value)),
}));

export function EndsLine({ from, to }: Ends): ReactNode {
  return (
    <span className="row grow">
      <strong className="truncate">{from.title}</strong>
      <ArrowRight className="muted" role="img" aria-label="to" />
      <strong className="truncate">{to.title}</strong>
    </span>
  );
}

type Choice = Ends & { type: string };

function TypeChooser({ close, ...given }: Ends & { close: (choice?: Choice) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const [ends, setEnds] = useState(given);
  const options = TYPE_OPTIONS.filter(({ value, label }) => matchesWords(query, `${label} ${value}`)).map(
    ({ value: type, label, group }) => ({
      id: type,
      group,
      name: label,
      content: label,
      choose: () => close({ ...ends, type }),
    }),
  );
  return (
    <Finder
      title="Relationship type"
      placeholder="How are they related?"
      header={
        <>
          <EndsLine {...ends} />
          <IconButton
            icon={ArrowLeftRight}
            size="small"
            label="Swap the direction"
            onClick={() => setEnds({ from: ends.to, to: ends.from })}
          />
        </>
      }
      {...{ query, options }}
      onQuery={setQuery}
      onClose={() => close()}
    />
  );
}

/** Asks for the type and links the two memories, with an undo. Resolves with nothing if the person cancels. */
export async function showLinkDialog(ends: Ends): Promise<Relationship | undefined> {
  const choice = await showDialog<Choice>((close) => (
    <TypeChooser from={ends.from} to={ends.to} close={close} />
  ));
  if (!choice) return undefined;
  const { from, to, type } = choice;
  const { run, undo } = newChangeset();
  const { relationship, created } = await run('create_relationship', {
    from_memory_id: from.id,
    to_memory_id: to.id,
    relationship_type: type,
  });
  if (created)
    toast(`Linked: ${inWords(type)}`, {
      undo,
    });
  else toast('They are linked that way already', { tone: 'info' });
  return relationship;
}
