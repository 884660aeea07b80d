import { Redo2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Feature } from '../app/feature';
import { Button, inWords, Tooltip } from '../kit';
import { StepTitle } from './step-title';
import { takeStep } from './undo';

const COMMANDS = (
  [
    ['undo', Undo2, 'mod+z'],
    ['redo', Redo2, 'mod+shift+z'],
  ] as const
).map(([direction, icon, shortcut]) => ({
  id: direction,
  title: inWords(direction),
  liveTitle: () => <StepTitle direction={direction} />,
  icon,
  group: 'General',
  shortcut,
  run: () => takeStep(direction),
}));

/** Not the names of a notice's buttons, which are about that notice's change. */
const LABELS = { undo: 'Reverse the last action', redo: 'Repeat the reversed action' };

const UndoButtons = (): ReactNode =>
  COMMANDS.map(({ id, liveTitle: Title, icon, shortcut, run }) => (
    <Tooltip key={id} label={<Title />} shortcut={shortcut}>
      <Button variant="ghost" className="icon-button" icon={icon} aria-label={LABELS[id]} onClick={run} />
    </Tooltip>
  ));

export const feature: Feature = { commands: COMMANDS, toolbarItems: [{ order: 0, component: UndoButtons }] };
