import { CircleAlert, CircleCheck, Info, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Progress } from '../../shared/events';
import { Button } from './button';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

const TONE_ICONS: Record<Tone, LucideIcon> = {
  neutral: Info,
  accent: Info,
  success: CircleCheck,
  warning: TriangleAlert,
  danger: CircleAlert,
};

export function Badge({
  tone,
  icon: Icon,
  children,
}: {
  tone?: Tone;
  icon?: LucideIcon;
  children: ReactNode;
}): ReactNode {
  return (
    <span className="badge" data-tone={tone}>
      {Icon && <Icon />}
      <span className="truncate">{children}</span>
    </span>
  );
}

/** A number beside a label. Zero shows nothing. */
export function Count({ value, tone }: { value: number | undefined; tone?: Tone }): ReactNode {
  if (!value) return null;
  return (
    <span className="count" data-tone={tone}>
      {value.toLocaleString('en')}
    </span>
  );
}

/** A sentence of Loci's own, with what stands between backticks set as code. */
export const WithCode = ({ text }: { text: string }): ReactNode =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part));

const ownWords = (words: ReactNode): ReactNode =>
  typeof words === 'string' ? <WithCode text={words} /> : words;

interface CalloutProps {
  tone?: Tone;
  title?: ReactNode;
  action?: ReactNode;
  children?: ReactNode;
}

export function Callout({ tone = 'neutral', title, action, children }: CalloutProps): ReactNode {
  const Icon = TONE_ICONS[tone];
  return (
    <div className="callout" data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
      <Icon />
      <div className="grow">
        {title && <p className="callout-title">{ownWords(title)}</p>}
        {ownWords(children)}
      </div>
      {action}
    </div>
  );
}

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  description?: ReactNode;
  /** The next steps, as buttons. */
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, description, children }: EmptyStateProps): ReactNode {
  return (
    <div className="empty-state">
      <span className="icon-tile">
        <Icon />
      </span>
      <h2>{title}</h2>
      {description && <p className="muted">{description}</p>}
      {children && <div className="row wrap">{children}</div>}
    </div>
  );
}

/** In a dialog, the footer's Cancel takes the place of `onCancel`. */
export function ProgressBar({
  label,
  done,
  total,
  onCancel,
}: Progress & { onCancel?: (() => void) | undefined }): ReactNode {
  return (
    <div className="progress">
      <div className="row between small muted">
        <span className="grow">{label}</span>
        {total !== null && (
          <span className="numeric">
            {done.toLocaleString('en')} of {total.toLocaleString('en')}
          </span>
        )}
        {onCancel && (
          <Button size="small" onClick={onCancel}>
            Cancel
          </Button>
        )}
      </div>
      <progress aria-label={label} max={total || undefined} value={total ? done : undefined} />
    </div>
  );
}
