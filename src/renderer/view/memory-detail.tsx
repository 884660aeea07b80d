import { PenLine, Trash2 } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';
import { MAX_TITLE_LENGTH } from '../../shared/limits';
import type { ScoredMemory } from '../../shared/operations/review';
import { titleFromContent } from '../../shared/title';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { hasMod } from '../app/keys';
import { MemoryMarkdown } from '../editor/markdown';
import { MAX_MARKDOWN_LENGTH } from '../editor/markdown-limits';
import {
  authorInWords,
  Badge,
  Button,
  Callout,
  Input,
  RelativeTime,
  Textarea,
  TypeIcon,
  workspaceInWords,
} from '../kit';
import { endCorrection, saveCorrection, startCorrection, useCorrections } from './corrections';
import { useMayWrite } from './host-bridge';
import { useNeighbourhood } from './use-neighbourhood';
import { ViewFailure } from './view-failure';

const MAX_NEIGHBOURS = 8;

function CorrectionForm({ id }: { id: string }): ReactNode {
  const correction = useCorrections((all) => all[id]);
  const save = useAction(saveCorrection, { inlineError: true });
  if (!correction) return null;
  const { title, content } = correction;
  const isEmpty = !content.trim() && !title.trim();
  const change = (fields: object): void => useCorrections.setState({ [id]: { ...correction, ...fields } });
  // No form: a host's sandbox does not let one be sent.
  const onKeyDown = (event: KeyboardEvent): unknown =>
    event.key === 'Enter' && hasMod(event) && !isEmpty && !save.pending && save.start(correction);
  return (
    <div className="stack" onKeyDown={onKeyDown}>
      <Input
        aria-label="Title"
        dir="auto"
        maxLength={MAX_TITLE_LENGTH}
        placeholder={titleFromContent(content)}
        readOnly={save.pending}
        value={title}
        onChange={({ target }) => change({ title: target.value })}
      />
      <Textarea
        aria-label="Content"
        dir="auto"
        autoFocus
        readOnly={save.pending}
        value={content}
        onChange={({ target }) => change({ content: target.value })}
      />
      <ViewFailure failure={save.error} />
      <div className="row">
        <span className="grow muted small">The earlier text stays in its history.</span>
        <Button size="small" onClick={() => endCorrection(id)}>
          Cancel
        </Button>
        <Button
          size="small"
          variant="primary"
          disabled={isEmpty}
          busy={save.pending}
          onClick={() => save.start(correction)}
        >
          Save
        </Button>
      </div>
    </div>
  );
}

function Neighbours({ id, onOpen }: { id: string; onOpen: (id: string) => void }): ReactNode {
  const { cards, edges } = useNeighbourhood([id]);
  const own = edges.filter(({ from, to }) => from === id || to === id);
  if (own.length === 0) return null;
  return (
    <ul className="plain-list view-neighbours" aria-label="Neighbours">
      {own.slice(0, MAX_NEIGHBOURS).map(({ from, to, label, isInferred }, index) => {
        const other = cards?.get(from === id ? to : from);
        return (
          other && (
            <li key={index} className="row">
              <span className="muted small truncate" title={label}>
                {isInferred ? 'Seems related' : from === id ? `→ ${label}` : `← ${label}`}
              </span>
              <button type="button" className="memory-link" onClick={() => onOpen(other.id)}>
                <TypeIcon type={other.type} />
                <span className="truncate" dir="auto">
                  {other.title}
                </span>
              </button>
            </li>
          )
        );
      })}
    </ul>
  );
}

function Text({ memory, onTrash }: { memory: ScoredMemory; onTrash: () => void }): ReactNode {
  const mayWrite = useMayWrite();
  return (
    <>
      <div className="markdown" role="document" aria-label="Text" dir="auto" tabIndex={0}>
        <MemoryMarkdown content={memory.content} />
      </div>
      {memory.truncated && (
        <Callout>This is the start of a long text. Read and edit all of it in the Loci app.</Callout>
      )}
      <div className="row wrap">
        <span className="muted small">
          {workspaceInWords(memory.workspace)} · {authorInWords(memory.updated_by)} ·{' '}
          <RelativeTime at={memory.updated_at} />
        </span>
        {memory.tags.map((tag) => (
          <Badge key={tag}>{tag}</Badge>
        ))}
        <span className="grow" />
        {mayWrite && (
          <Button size="small" variant="ghost" icon={Trash2} onClick={onTrash}>
            Move to the trash
          </Button>
        )}
        {mayWrite && !memory.truncated && (
          <Button size="small" icon={PenLine} onClick={() => startCorrection(memory)}>
            Correct
          </Button>
        )}
      </div>
    </>
  );
}

interface Props {
  id: string;
  onOpen: (id: string) => void;
  onTrash: () => void;
}

export function MemoryDetail({ id, onOpen, onTrash }: Props): ReactNode {
  const input = { memory_ids: [id], scope: 'all' as const, max_content_length: MAX_MARKDOWN_LENGTH };
  const { data, error } = useQuery('read_memories', input);
  const memory = data?.memories[0];
  const isCorrecting = useCorrections((all) => !!all[id]);
  return (
    <div className="view-detail stack">
      <ViewFailure failure={error} />
      {isCorrecting ? <CorrectionForm id={id} /> : memory && <Text memory={memory} onTrash={onTrash} />}
      <Neighbours id={id} onOpen={onOpen} />
    </div>
  );
}
