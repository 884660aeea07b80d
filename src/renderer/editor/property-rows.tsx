import { ChevronRight } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import { MAX_LABEL_LENGTH } from '../../shared/limits';
import { usePreference } from '../app/preferences';
import { ControlContext, Slider, TagInput, Textarea } from '../kit';

export const NOT_SET = 'Not set';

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
  const isOneLine = maxLength === MAX_LABEL_LENGTH;
  return (
    <Property label={label}>
      <Textarea
        rows={1}
        dir="auto"
        spellCheck={!isOneLine}
        placeholder={NOT_SET}
        maxLength={maxLength}
        value={value}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={(event) => {
          if (event.key === 'Enter' && isOneLine && !event.nativeEvent.isComposing) event.preventDefault();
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
  const words = value === null ? NOT_SET : value.toFixed(2);
  return (
    <Property label={label}>
      <div className="row scale">
        <Slider
          className="grow"
          value={value ?? 0}
          max={max}
          aria-valuetext={words}
          data-unset={value === null}
          onChange={onChange}
        />
        <span className="scale-value numeric muted">
          {children}
          {words}
        </span>
      </div>
    </Property>
  );
}
