import { diffLines, diffWordsWithSpace, type Change } from 'diff';
import { useMemo, type ReactNode } from 'react';
import { plural } from '../../shared/plural';

const TIMEOUT_MS = 200;
const CONTEXT_LINES = 3;

const whole = (value: string, side: 'added' | 'removed'): Change => ({
  value,
  added: side === 'added',
  removed: side === 'removed',
  count: 1,
});

/** The old or the new lines of a replacement, with the words that differ marked. */
function markWords(own: Change, other: Change | undefined): ReactNode {
  if (!other || other.added === own.added || !(other.added || other.removed)) return own.value;
  const [before, after] = own.removed ? [own, other] : [other, own];
  const words = diffWordsWithSpace(before.value, after.value, { maxEditLength: 200 });
  if (!words) return own.value;
  return words
    .filter((word) => !(own.added ? word.removed : word.added))
    .map((word, index) => (word.added || word.removed ? <mark key={index}>{word.value}</mark> : word.value));
}

function Unchanged({ text }: { text: string }): ReactNode {
  const lines = text.split(/(?<=\n)/);
  const hidden = lines.length - 2 * CONTEXT_LINES;
  if (hidden < CONTEXT_LINES) return <div>{text}</div>;
  return (
    <>
      <div>{lines.slice(0, CONTEXT_LINES).join('')}</div>
      <div className="diff-gap">{plural(hidden, 'unchanged line')}</div>
      <div>{lines.slice(-CONTEXT_LINES).join('')}</div>
    </>
  );
}

export function DiffView({ before, after }: { before: string; after: string }): ReactNode {
  const blocks = useMemo(() => {
    const changes = diffLines(before, after, { timeout: TIMEOUT_MS, ignoreNewlineAtEof: true }) ?? [
      whole(before, 'removed'),
      whole(after, 'added'),
    ];
    return changes.map((change, index) => {
      if (change.removed) return <del key={index}>{markWords(change, changes[index + 1])}</del>;
      if (change.added) return <ins key={index}>{markWords(change, changes[index - 1])}</ins>;
      return <Unchanged key={index} text={change.value} />;
    });
  }, [before, after]);
  return <div className="diff">{blocks}</div>;
}
