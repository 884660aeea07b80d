import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Failure } from '../../shared/errors';
import { MAX_QUERY_LENGTH } from '../../shared/limits';
import { Dialog } from './dialog';
import { FailureNote } from './failure-note';

export interface FinderOption {
  id: string;
  group?: string | undefined;
  /** Typed in full, it is the one that Enter chooses. */
  name?: string;
  content: ReactNode;
  choose: () => void;
}

interface FinderProps {
  title: string;
  placeholder?: string;
  query: string;
  onQuery: (query: string) => void;
  /** Already filtered, best first. */
  options: FinderOption[];
  /** More options are on their way. */
  loading?: boolean;
  /** Why some could not be had. */
  error?: Failure | undefined;
  header?: ReactNode;
  onClose: () => void;
}

const folded = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().trim();

export const isSameName = (query: string, name: string): boolean => folded(query) === folded(name);

/** Whether every word of the query occurs in the text, whatever the case and the accents. */
export function matchesWords(query: string, text: string): boolean {
  const held = folded(text);
  return folded(query)
    .split(/\s+/)
    .every((word) => held.includes(word));
}

/** A dialog in which the person types to narrow a list, and chooses one entry. */
export function Finder({
  title,
  placeholder = `${title}…`,
  query,
  onQuery,
  options,
  loading = false,
  error,
  header,
  onClose,
}: FinderProps): ReactNode {
  const [marked, setMarked] = useState('');
  // An Enter that is quicker than the search waits for it, or it would choose from the last query's answer.
  const [isEnterWaiting, setEnterWaiting] = useState(false);
  const current =
    options.find(({ id }) => id === marked) ??
    options.find(({ name }) => name && isSameName(query, name)) ??
    options[0];
  const chooseWaiting = useEffectEvent(() => {
    setEnterWaiting(false);
    current?.choose();
  });
  useEffect(() => {
    if (isEnterWaiting && !loading) queueMicrotask(chooseWaiting);
  }, [isEnterWaiting, loading]);

  return (
    <Dialog title={title} size="medium" plain onClose={onClose}>
      <Command
        className="finder"
        label={title}
        shouldFilter={false}
        vimBindings={false}
        loop
        value={current?.id ?? ''}
        onValueChange={setMarked}
      >
        <div className="finder-input">
          <Search />
          <Command.Input
            maxLength={MAX_QUERY_LENGTH}
            placeholder={placeholder}
            value={query}
            onValueChange={(text) => {
              setMarked('');
              onQuery(text);
            }}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || !loading || event.nativeEvent.isComposing) return;
              event.preventDefault();
              setEnterWaiting(true);
            }}
          />
        </div>
        {header && (
          <div
            className="finder-header"
            onKeyDown={(event) => event.key === 'Enter' && event.stopPropagation()}
          >
            {header}
          </div>
        )}
        {error && (
          <div
            className="finder-header"
            onKeyDown={(event) => event.key === 'Enter' && event.stopPropagation()}
          >
            <FailureNote failure={error} />
          </div>
        )}
        <Command.List aria-busy={loading} hidden={options.length === 0}>
          {[...new Set(options.map(({ group }) => group))].map((group) => (
            <Command.Group key={group ?? ''} heading={group} value={`group ${group}`}>
              {options
                .filter((option) => option.group === group)
                .map(({ id, content, choose }) => (
                  <Command.Item key={id} className="menu-item" value={id} onSelect={choose}>
                    {content}
                  </Command.Item>
                ))}
            </Command.Group>
          ))}
        </Command.List>
        {!loading && !error && options.length === 0 && (
          <p className="finder-empty" role="status">
            Nothing matches.
          </p>
        )}
      </Command>
    </Dialog>
  );
}
