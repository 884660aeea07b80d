import { Search } from 'lucide-react';
import { createContext, use, useId, type ComponentProps, type ReactNode } from 'react';

interface ControlAttributes {
  id?: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}

/** Ties the one control inside a `Field` or a `SettingsRow` to its label and hint. */
export const ControlContext = createContext<ControlAttributes>({});

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string | undefined;
  children: ReactNode;
}

export function Field({ label, hint, error, children }: FieldProps): ReactNode {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <ControlContext
        value={{ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': !!error }}
      >
        {children}
      </ControlContext>
      {note && (
        <p id={`${id}-note`} className={error ? 'small danger' : 'small muted'} role={error && 'alert'}>
          {note}
        </p>
      )}
    </div>
  );
}

export function Input({ className = '', ...rest }: ComponentProps<'input'>): ReactNode {
  return <input className={`input ${className}`} autoComplete="off" {...use(ControlContext)} {...rest} />;
}

export function Textarea({ className = '', ...rest }: ComponentProps<'textarea'>): ReactNode {
  return <textarea className={`input ${className}`} {...use(ControlContext)} {...rest} />;
}

/** Has the role `searchbox`. */
export function SearchInput({ label, ...rest }: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <span className="search-input">
      <Search />
      <Input type="search" aria-label={label} placeholder={label} spellCheck={false} {...rest} />
    </span>
  );
}
