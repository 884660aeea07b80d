import { ListFilter, ScanSearch, Search } from 'lucide-react';
import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { MAX_QUERY_LENGTH } from '../../../shared/limits';
import { run } from '../../api/client';
import { useQuery } from '../../api/use-query';
import { useCommands } from '../../app/commands';
import { attempt } from '../../app/toasts';
import { FailureNote, SearchInput, TypeIcon, withoutMarks } from '../../kit';
import { askOnMap, visit } from '../actions';
import { preview } from '../state';
import { changeFilters } from '../use-filters';

const MAX_LISTED = 7;
const MAX_LIT = 100;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

const isQuestion = (text: string): boolean => /[?？؟]$|^¿/.test(text);

export function SearchBox(): ReactNode {
  const [typed, setTyped] = useState('');
  const [isOpen, setOpen] = useState(false);
  const [marked, setMarked] = useState(0);

  const input = useRef<HTMLInputElement>(null);
  const listId = useId();
  const query = typed.trim();
  const isShown = isOpen && query !== '';
  const question = { query, scope: 'all', match_mode: 'all', limit: MAX_LIT } as const;
  const { data, error, loading } = useQuery('search_memories', isShown ? question : null, {
    refresh: 'records',
  });

  useCommands(
    ['/', 'mod+f'].map((shortcut) => ({
      id: 'search.focus',
      shortcut,
      title: 'Search the graph',
      icon: Search,
      group: 'Graph',
      run: () => input.current?.select(),
    })),
  );
  useEffect(() => {
    preview(data?.memories.length ? data.memories.map(({ id }) => id) : null);
    return () => preview(null);
  }, [data]);

  const hits = data?.memories.slice(0, MAX_LISTED) ?? [];
  const options = hits.map(({ id, type, title }) => ({
    icon: <TypeIcon type={type} />,
    text: withoutMarks(title),
    choose: () => visit(id, 'centre'),
  }));
  if (hits.length > 0) {
    options.push({
      icon: <ListFilter />,
      text: 'Show only the matches',
      choose: () => changeFilters({ text: query }),
    });
  }

  if (isShown && !error && (data || isQuestion(query))) {
    const ask = {
      icon: <ScanSearch />,
      text: 'Ask: what would Claude recall?',
      choose: () => askOnMap(query),
    };
    options.splice(isQuestion(query) ? 0 : options.length, 0, ask);
  }

  function leave(): void {
    setTyped('');
    document.querySelector<HTMLElement>('.graph-canvas')?.focus();
  }
  function choose(index: number): void {
    if (!options[index]) return;
    options[index].choose();
    leave();
  }
  /** For an Enter that came before the answer did. */
  async function chooseBest(): Promise<void> {
    const [best] = isQuestion(query) ? [] : (await run('search_memories', question)).memories;
    if (best) visit(best.id, 'centre');
    else askOnMap(query);
    leave();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    const step = STEPS[event.key];
    if (step) setMarked((marked + step + options.length) % (options.length || 1));
    else if (event.key === 'Enter' && loading) attempt(chooseBest);
    else if (event.key === 'Enter') choose(marked);
    else if (event.key === 'Escape') leave();
    else return;
    event.preventDefault();
  }

  return (
    <div className="graph-search">
      <SearchInput
        ref={input}
        label="Search memories"
        placeholder="Search or ask"
        value={typed}
        maxLength={MAX_QUERY_LENGTH}
        aria-autocomplete="list"
        aria-controls={options.length > 0 ? listId : undefined}
        aria-activedescendant={options[marked] && `${listId}-${marked}`}
        onChange={({ target }) => {
          setTyped(target.value);
          setMarked(0);
        }}
        onFocus={() => setOpen(true)}
        onBlur={() => setOpen(false)}
        onKeyDown={onKeyDown}
      />
      {error && (
        <div className="graph-results menu">
          <FailureNote failure={error} />
        </div>
      )}
      {options.length > 0 && (
        <div className="graph-results menu">
          {!loading && hits.length === 0 && !isQuestion(query) && (
            <p className="graph-no-results muted" role="status">
              No memory has all of these words.
            </p>
          )}
          <div id={listId} role="listbox" aria-label="Matches">
            {options.map(({ icon, text }, index) => (
              <div
                key={index}
                id={`${listId}-${index}`}
                className="menu-item"
                role="option"
                aria-selected={index === marked}
                data-selected={index === marked}
                onPointerMove={() => setMarked(index)}
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => choose(index)}
              >
                {icon}
                <span className="truncate" dir="auto">
                  {text}
                </span>
              </div>
            ))}
          </div>
        </div>
      )}
    </div>
  );
}
