import { Check, type LucideIcon } from 'lucide-react';
import { DropdownMenu, Popover as PopoverPrimitive } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { attempt } from '../app/toasts';
import { useReturnFocus } from './dialog';
import { Kbd } from './tooltip';

interface MenuAction {
  title: string;
  icon?: LucideIcon;
  shortcut?: string;
  danger?: boolean;
  disabled?: boolean;
  checked?: boolean;
  /** Quiet words at the end, such as a count. */
  note?: string;
  run: () => unknown;
}

/** A `Command` is one too. `false` is left out. */
export type MenuItem = MenuAction | 'separator' | false;

type Align = 'start' | 'center' | 'end';

function Item({ title, icon: Icon, shortcut, danger, disabled, checked, note, run }: MenuAction): ReactNode {
  const Row = checked === undefined ? DropdownMenu.Item : DropdownMenu.CheckboxItem;
  return (
    <Row
      className="menu-item"
      data-danger={danger}
      disabled={disabled}
      checked={checked}
      onSelect={() => attempt(run)}
    >
      {Icon && <Icon />}
      <span className="grow truncate">{title}</span>
      {note && <span className="muted small numeric">{note}</span>}
      {checked && <Check />}
      {shortcut && <Kbd shortcut={shortcut} />}
    </Row>
  );
}

function Items({ items, align }: { items: MenuItem[]; align: Align }): ReactNode {
  return (
    <DropdownMenu.Portal>
      <DropdownMenu.Content className="menu" align={align} sideOffset={4} collisionPadding={8} loop>
        {items.map((item, index) =>
          item === 'separator' ? (
            <DropdownMenu.Separator key={index} className="menu-separator" />
          ) : (
            item && <Item key={index} {...item} />
          ),
        )}
      </DropdownMenu.Content>
    </DropdownMenu.Portal>
  );
}

interface MenuProps {
  trigger: ReactElement;
  items: MenuItem[];
  align?: Align;
}

export function Menu({ trigger, items, align = 'end' }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <Items items={items} align={align} />
    </DropdownMenu.Root>
  );
}

interface ContextMenuProps {
  label: string;
  /** In the window's coordinates. */
  at: { x: number; y: number };
  items: MenuItem[];
  onClose: () => void;
}

/** Open for as long as it is mounted. */
export function ContextMenu({ label, at, items, onClose }: ContextMenuProps): ReactNode {
  useReturnFocus();
  return (
    <DropdownMenu.Root key={`${at.x} ${at.y}`} open modal={false} onOpenChange={onClose}>
      <DropdownMenu.Trigger
        className="menu-anchor"
        aria-label={label}
        tabIndex={-1}
        style={{ left: at.x, top: at.y }}
      />
      <Items items={items} align="start" />
    </DropdownMenu.Root>
  );
}

interface PopoverProps extends Pick<PopoverPrimitive.PopoverProps, 'open' | 'onOpenChange' | 'children'> {
  label: string;
  trigger: ReactElement;
  align?: Align;
  side?: 'top' | 'right' | 'bottom' | 'left';
}

export function Popover({
  label,
  trigger,
  align = 'start',
  side,
  children,
  ...state
}: PopoverProps): ReactNode {
  return (
    <PopoverPrimitive.Root {...state}>
      <PopoverPrimitive.Trigger asChild>{trigger}</PopoverPrimitive.Trigger>
      <PopoverPrimitive.Portal>
        <PopoverPrimitive.Content
          className="popover"
          aria-label={label}
          align={align}
          side={side}
          sideOffset={6}
          collisionPadding={8}
        >
          {children}
        </PopoverPrimitive.Content>
      </PopoverPrimitive.Portal>
    </PopoverPrimitive.Root>
  );
}
