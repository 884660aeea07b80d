import { Search } from 'lucide-react';
import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { MAX_QUERY_LENGTH } from '../../shared/limits';
import { useCommands } from '../app/commands';
import { useRoute } from '../app/navigation';
import { SearchInput } from '../kit';

function enterList(event: KeyboardEvent<HTMLInputElement>): void {
  const { key, currentTarget, nativeEvent } = event;
  const isDone = key === 'ArrowDown' || key === 'Enter' || (key === 'Escape' && !currentTarget.value);
  if (!isDone || nativeEvent.isComposing) return;
  event.preventDefault();
  document.querySelector<HTMLElement>('.list')?.focus();
}

export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const isWanted = useRoute(({ params }) => params.focus === 'search');
  // Not `autoFocus`: the wish may come between the box being drawn and its command being offered.
  useEffect(() => {
    if (isWanted) input.current?.focus();
  }, [isWanted]);
  const command = {
    id: 'search.focus',
    title: label,
    icon: Search,
    group: 'General',
    run: () => input.current?.select(),
  };
  useCommands([
    { ...command, shortcut: '/' },
    { ...command, shortcut: 'mod+f' },
  ]);
  return (
    <SearchInput
      ref={input}
      label={label}
      maxLength={MAX_QUERY_LENGTH}
      value={value}
      onChange={({ target }) => onChange(target.value)}
      onKeyDown={enterList}
    />
  );
}
