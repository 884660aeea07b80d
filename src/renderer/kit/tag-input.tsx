import { X } from 'lucide-react';
import { use, useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { MAX_LABEL_LENGTH } from '../../shared/limits';
import { ControlContext } from './fields';
import { usePendingInput } from './pending-input';

interface TagInputProps {
  label: string;
  values: readonly string[];
  onChange: (values: string[]) => void;
  suggestions?: readonly string[];
  placeholder?: string;
}

/** A list of short texts. Enter, a comma or leaving the field adds what was typed. */
export function TagInput({
  label,
  values,
  onChange,
  suggestions = [],
  placeholder,
}: TagInputProps): ReactNode {
  const [typed, setTyped] = useState('');
  const listId = useId();
  const isNew = (text: string): boolean =>
    !values.some((value) => value.toLowerCase() === text.toLowerCase());

  function add(): void {
    const added = new Set(typed.split(',').map((text) => text.trim()));
    const fresh = [...added].filter((text) => text && isNew(text));
    if (fresh.length > 0) onChange([...values, ...fresh]);
    setTyped('');
  }

  usePendingInput(add);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    if ((event.key === 'Enter' && typed) || event.key === ',') {
      event.preventDefault();
      add();
    } else if (event.key === 'Backspace' && !typed && !event.repeat && values.length > 0) {
      onChange(values.slice(0, -1));
    }
  }

  return (
    <div className="input tag-input">
      {values.map((value) => (
        <span key={value} className="badge">
          <span className="truncate">{value}</span>
          <button
            type="button"
            aria-label={`Remove ${value}`}
            onClick={() => onChange(values.filter((other) => other !== value))}
          >
            <X />
          </button>
        </span>
      ))}
      <input
        {...use(ControlContext)}
        aria-label={label}
        list={listId}
        autoComplete="off"
        maxLength={MAX_LABEL_LENGTH}
        placeholder={values.length === 0 ? placeholder : undefined}
        value={typed}
        data-undo={typed ? undefined : 'app'}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={onKeyDown}
        onBlur={add}
      />
      <datalist id={listId}>
        {suggestions.filter(isNew).map((suggestion) => (
          <option key={suggestion} value={suggestion} />
        ))}
      </datalist>
    </div>
  );
}
