import { CircleAlert, CircleCheck, Info, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { Button, IconButton, WithCode } from '../kit';
import { attempt, dismissToast, useToasts, type Toast } from './toasts';

const BRIEF_MS = 5_000;
const LONG_MS = 12_000;
const ICONS = { neutral: CircleCheck, info: Info, danger: CircleAlert };

function ToastView({ toast }: { toast: Toast }): ReactNode {
  const { id, message, detail, tone = 'neutral', undo } = toast;
  const actions = [toast.action ?? [], undo ? { label: 'Undo', run: undo } : []].flat();
  const Icon = ICONS[tone];
  const [isHeld, setHeld] = useState(false);
  const lifeMs = actions.length > 0 || tone === 'danger' ? LONG_MS : BRIEF_MS;
  useEffect(() => {
    if (isHeld) return;
    const timer = setTimeout(() => dismissToast(id), lifeMs);
    return () => clearTimeout(timer);
  }, [id, isHeld, lifeMs]);

  return (
    <div
      className="toast"
      data-tone={{ neutral: 'success', info: 'neutral', danger: 'danger' }[tone]}
      role={tone === 'danger' ? 'alert' : undefined}
      onPointerEnter={() => setHeld(true)}
      onPointerLeave={() => setHeld(false)}
      onFocus={() => setHeld(true)}
      onBlur={() => setHeld(false)}
    >
      <Icon />
      <div className="grow">
        <p className="toast-message">
          <WithCode text={message} />
        </p>
        {detail && (
          <p className="muted small">
            <WithCode text={detail} />
          </p>
        )}
      </div>
      {actions.map((action) => (
        <Button
          key={action.label}
          size="small"
          onClick={() => {
            dismissToast(id);
            attempt(action.run);
          }}
        >
          {action.label}
        </Button>
      ))}
      <IconButton icon={X} label="Dismiss" size="small" onClick={() => dismissToast(id)} />
    </div>
  );
}

export function Toaster(): ReactNode {
  return (
    <section className="toaster" aria-label="Notifications" aria-live="polite">
      {useToasts().map((toast) => (
        <ToastView key={toast.id} toast={toast} />
      ))}
    </section>
  );
}
