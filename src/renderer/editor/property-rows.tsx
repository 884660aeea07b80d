import { ChevronRight } from 'lucide-react';
import { useEffect, useEffectEvent, useId, useState, type ReactNode } from 'react';
import { MAX_LABEL_LENGTH } from '../../shared/limits';
import { usePreference } from '../app/preferences';
import { ControlContext, Slider, TagInput, Textarea } from '../kit';

export const NOT_SET = 'Not set';
const COMMIT_DELAY_MS = 500;

/** A section of the panel that stays folded once the person has folded it. */
export function Fold({
  title,
  note,
  actions,
  children,
}: {
  title: string;
  note?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const [isOpen, setOpen] = usePreference(`panel.${title.toLowerCase()}`, true);
  return (
    <section className="section" aria-label={title}>
      <div className="section-heading">
        <h2 className="grow">
          <button type="button" className="fold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {title}
            {note}
            <ChevronRight />
          </button>
        </h2>
        {actions}
      </div>
      {isOpen && children}
    </section>
  );
}

/** A field that can be changed. Its label names the one control inside. */
export function Property({ label, children }: { label: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="property">
      <label htmlFor={id}>{label}</label>
      <ControlContext value={{ id }}>{children}</ControlContext>
    </div>
  );
}

/** A field that Loci keeps. */
export function Fact({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <dl className="property">
      <dt>{label}</dt>
      <dd>{children ?? <span className="muted">{NOT_SET}</span>}</dd>
    </dl>
  );
}

/** Holds what is being entered, and hands it on after a pause, on `finish`, or when the field goes. */
function useEntry<Value>(
  value: Value,
  commit: (value: Value) => void,
): { shown: Value; enter: (value: Value) => void; finish: () => void } {
  const [entry, setEntry] = useState<{ value: Value; isSent: boolean }>();
  function send(): void {
    if (entry && !entry.isSent) commit(entry.value);
  }
  const sendLatest = useEffectEvent(send);
  useEffect(() => {
    if (!entry || entry.isSent) return;
    const timer = setTimeout(() => {
      sendLatest();
      setEntry((latest) => (latest === entry ? { ...entry, isSent: true } : latest));
    }, COMMIT_DELAY_MS);
    return () => clearTimeout(timer);
  }, [entry]);
  useEffect(() => () => sendLatest(), []);
  return {
    shown: entry ? entry.value : value,
    enter: (entered) => setEntry({ value: entered, isSent: false }),
    finish() {
      send();
      setEntry(undefined);
    },
  };
}

interface RowProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

export function TextProperty({
  label,
  value,
  onChange,
  maxLength = MAX_LABEL_LENGTH,
}: RowProps<string> & { maxLength?: number }): ReactNode {
  const { shown, enter, finish } = useEntry(value, onChange);
  const isOneLine = maxLength === MAX_LABEL_LENGTH;
  return (
    <Property label={label}>
      <Textarea
        rows={1}
        dir="auto"
        spellCheck={!isOneLine}
        placeholder={NOT_SET}
        maxLength={maxLength}
        value={shown}
        onChange={({ target }) => enter(target.value)}
        onBlur={finish}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || !isOneLine || event.nativeEvent.isComposing) return;
          event.preventDefault();
          finish();
        }}
      />
    </Property>
  );
}

export function ListProperty({
  label,
  value,
  onChange,
  suggestions,
}: RowProps<string[]> & { suggestions?: string[] | undefined }): ReactNode {
  return (
    <Property label={label}>
      <TagInput
        label={label}
        values={value}
        onChange={onChange}
        suggestions={suggestions}
        placeholder={NOT_SET}
      />
    </Property>
  );
}

export function ScaleProperty({
  label,
  value,
  onChange,
  max = 1,
  children,
}: Omit<RowProps<number>, 'value'> & {
  value: number | null;
  max?: number;
  children?: ReactNode;
}): ReactNode {
  const { shown, enter, finish } = useEntry(value, (entered) => entered !== null && onChange(entered));
  const words = shown === null ? NOT_SET : shown.toFixed(2);
  return (
    <Property label={label}>
      <div className="row scale">
        <Slider
          className="grow"
          value={shown ?? 0}
          max={max}
          aria-valuetext={words}
          data-unset={shown === null}
          onChange={enter}
          onPointerUp={finish}
          onBlur={finish}
        />
        <span className="scale-value numeric muted">
          {children}
          {words}
        </span>
      </div>
    </Property>
  );
}
