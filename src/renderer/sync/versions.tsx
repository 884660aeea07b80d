import { diffWordsWithSpace } from 'diff';
import { useMemo, type ReactNode } from 'react';
import type { Conflict, ConflictVersion } from '../../shared/operations/conflicts';
import { ownTitle } from '../../shared/title';
import { authorInWords, Badge, RelativeTime } from '../kit';

const DIFF_TIMEOUT_MS = 100;

/** A text with the words marked that the other lacks. */
function Marked({ text, other }: { text: string; other: string | undefined }): ReactNode {
  return useMemo(() => {
    const parts =
      other === undefined ? undefined : diffWordsWithSpace(other, text, { timeout: DIFF_TIMEOUT_MS });
    const own = parts?.filter(({ removed }) => !removed);
    return own?.map(({ added, value }, index) => (added ? <mark key={index}>{value}</mark> : value)) ?? text;
  }, [text, other]);
}

interface VersionProps {
  label: string;
  tone: 'accent' | 'warning';
  version: ConflictVersion;
  rival: ConflictVersion | null;
  action: ReactNode;
}

function Version({ label, tone, version, rival, action }: VersionProps): ReactNode {
  const fields = [
    { name: 'Title', text: ownTitle(version), other: rival ? ownTitle(rival) : '' },
    { name: 'Summary', text: version.summary ?? '', other: rival?.summary ?? '' },
    { name: 'Tags', text: version.tags?.join(', ') ?? '', other: '' },
  ].filter(({ text, other }) => text !== other);
  return (
    <div className="card conflict-version" data-rows data-tone={tone}>
      <div className="row small muted">
        <Badge tone={tone}>{label}</Badge>
        <span className="truncate">
          {authorInWords(version.created_by)}, <RelativeTime at={version.created_at} />
        </span>
      </div>
      <div className="conflict-text" tabIndex={0} role="group" aria-label={`${label} text`}>
        {fields.map(({ name, text, other }) => (
          <p key={name}>
            <span className="muted">{name}: </span>
            {text ? <Marked text={text} other={other} /> : 'Not set'}
          </p>
        ))}
        <p dir="auto">
          <Marked text={version.content} other={rival?.content} />
        </p>
      </div>
      {action && <div>{action}</div>}
    </div>
  );
}

interface VersionsProps {
  conflict: Conflict;
  currentAction?: ReactNode;
  otherAction?: ReactNode;
}

export function Versions({
  conflict: { current, other, taken_back_by },
  currentAction,
  otherAction,
}: VersionsProps): ReactNode {
  return (
    <div className="conflict-versions">
      {current ? (
        <Version label="Current" tone="accent" version={current} rival={other} action={currentAction} />
      ) : (
        <div className="card conflict-version" data-rows>
          <div className="row small">
            <Badge tone="danger">{taken_back_by ? 'Taken back' : 'Deleted permanently'}</Badge>
          </div>
          <p className="conflict-text muted">
            {taken_back_by
              ? `${taken_back_by} took this memory back from the team, and what you wrote in it stays with you.`
              : 'This memory was deleted permanently on another device, which had not seen your edit of it.'}{' '}
            {taken_back_by ? 'If you keep it, it is private.' : 'Only this device still has your text.'}
          </p>
          <div>{currentAction}</div>
        </div>
      )}
      <Version
        label={current ? 'Other' : 'Your edit'}
        tone="warning"
        version={other}
        rival={current}
        action={otherAction}
      />
    </div>
  );
}
