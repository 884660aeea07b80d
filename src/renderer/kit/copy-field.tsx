import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempt, toast } from '../app/toasts';
import { IconButton } from './button';

export function copyText(text: string): void {
  attempt(async () => {
    await navigator.clipboard.writeText(text);
    toast('Copied');
  });
}

/** A command, path or key to copy. `label` completes "Copy …". */
export function CopyField({ text, label }: { text: string; label: string }): ReactNode {
  return (
    <div className="copy-field">
      <code>{text}</code>
      <IconButton icon={Copy} label={`Copy ${label}`} size="small" onClick={() => copyText(text)} />
    </div>
  );
}
