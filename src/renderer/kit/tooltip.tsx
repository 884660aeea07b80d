import { Tooltip as Primitive } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { keyNames } from '../app/keys';

export function Kbd({ shortcut }: { shortcut: string }): ReactNode {
  return (
    <span className="keys" aria-hidden>
      {keyNames(shortcut).map((name, index) => (
        <kbd key={index}>{name}</kbd>
      ))}
    </span>
  );
}

interface TooltipProps {
  label: ReactNode;
  shortcut?: string | undefined;
  children: ReactElement;
}

export function Tooltip({ label, shortcut, children }: TooltipProps): ReactNode {
  return (
    <Primitive.Root disableHoverableContent>
      {/* Opened by focus, it would take the Escape that is meant for the dialog or panel around it. */}
      <Primitive.Trigger asChild onFocus={(event) => event.preventDefault()}>
        {children}
      </Primitive.Trigger>
      <Primitive.Portal>
        <Primitive.Content className="tooltip" side="bottom" sideOffset={6} collisionPadding={8}>
          {label}
          {shortcut && <Kbd shortcut={shortcut} />}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
