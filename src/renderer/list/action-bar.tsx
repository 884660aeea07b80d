import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAction } from '../api/use-action';
import { useCommands } from '../app/commands';
import type { Command } from '../app/feature';
import { Button, IconButton, Tooltip } from '../kit';
import './action-bar.css';

export interface BarAction extends Command {
  /** The word on its button. Without one it has no button. */
  label?: string;
  danger?: boolean;
}

function ActionButton({ title, label, icon, shortcut, run }: BarAction): ReactNode {
  const { start, pending } = useAction(async () => run());
  return (
    <Tooltip label={title} shortcut={shortcut}>
      <Button variant="ghost" icon={icon} busy={pending} onClick={start}>
        <span className="action-label">{label}</span>
      </Button>
    </Tooltip>
  );
}

interface Props {
  count: number;
  actions: BarAction[];
  onClear: () => void;
  children?: ReactNode;
}

export function ActionBar({ count, actions, onClear, children }: Props): ReactNode {
  const clear = {
    id: 'selection.clear',
    title: 'Clear the selection',
    icon: X,
    group: 'Selection',
    shortcut: 'escape',
    run: onClear,
  };
  useCommands([...actions, clear]);
  return (
    <div className="action-bar floating" role="group" aria-label="Selection">
      <span className="action-count numeric" role="status">
        {count.toLocaleString('en')} selected
      </span>
      {children}
      {actions.map((action) => action.label && <ActionButton key={action.id} {...action} />)}
      <IconButton icon={X} label={clear.title} shortcut={clear.shortcut} onClick={onClear} />
    </div>
  );
}
