import { useEffect, useRef } from 'react';
import type { Command } from './feature';
import { navigate } from './navigation';
import { registered } from './registry';
import { attempt } from './toasts';

const mounted = new Set<{ current: Command[] }>();

/** Offers commands, with their shortcuts, for as long as the component is mounted. */
export function useCommands(commands: Command[]): void {
  const latest = useRef(commands);
  useEffect(() => {
    latest.current = commands;
  });
  useEffect(() => {
    mounted.add(latest);
    return () => void mounted.delete(latest);
  }, []);
}

function navigationCommands(): Command[] {
  const screens = registered('screens').filter(({ order, shortcut }) => order !== undefined || shortcut);
  return [
    ...screens.map(({ id, title, icon, shortcut }) => ({
      id: `go.${id}`,
      title: `Go to ${title}`,
      group: 'Navigate',
      icon,
      shortcut,
      run: () => navigate(id),
    })),
    ...registered('settings').map(({ id, title, icon }) => ({
      id: `settings.${id}`,
      title: `Settings: ${title}`,
      group: 'Settings',
      icon,
      run: () => navigate(`settings/${id}`),
    })),
  ];
}

/** Those of the latest component come first, so theirs is the shortcut that fires. */
export const allCommands = (): Command[] => [
  ...[...mounted].reverse().flatMap(({ current }) => current),
  ...registered('commands'),
  ...navigationCommands(),
];

export const availableCommands = (): Command[] => allCommands().filter(({ when }) => when?.() ?? true);

export function runCommand(id: string): void {
  const command = availableCommands().find((candidate) => candidate.id === id);
  if (command) attempt(command.run);
}
