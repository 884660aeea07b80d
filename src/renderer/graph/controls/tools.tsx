import { Maximize } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCommands } from '../../app/commands';
import type { Command } from '../../app/feature';
import { IconButton } from '../../kit';
import { CAMERA, TOOLS } from '../commands';
import { useGraph } from '../state';

function CommandButton({ command, isOn }: { command: Command; isOn?: boolean }): ReactNode {
  const { title, icon = Maximize, shortcut, run } = command;
  return <IconButton label={title} aria-pressed={isOn} onClick={run} {...{ icon, shortcut }} />;
}

export function Tools(): ReactNode {
  const tool = useGraph((state) => state.tool);
  const isThinned = useGraph((state) => state.isThinned);
  useCommands([...Object.values(TOOLS), ...Object.values(CAMERA)]);
  return (
    <div className="graph-tools">
      <div className="floating" role="group" aria-label="Pointer">
        {Object.entries(TOOLS).map(([name, command]) => (
          <CommandButton key={name} command={command} isOn={name === tool} />
        ))}
      </div>
      <div className="floating" role="group" aria-label="Zoom" data-repeats>
        {Object.values(CAMERA).map((command) => (
          <CommandButton key={command.id} command={command} />
        ))}
      </div>
      {isThinned && <p className="graph-hint muted small">Zoom in to see everything</p>}
    </div>
  );
}
