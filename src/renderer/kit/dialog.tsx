import { X } from 'lucide-react';
import { Dialog as Primitive } from 'radix-ui';
import { Fragment, Suspense, useEffect, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { Button, IconButton } from './button';
import { ControlContext } from './fields';

/** A menu item is gone by the time its dialog closes, so the menu's button stands in for it. */
function focusOwner(): Element | null {
  const menuButtonId = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby');
  return menuButtonId ? document.getElementById(menuButtonId) : document.activeElement;
}

/** When the component goes and takes the focus with it, gives the focus back to where it was before. */
export function useReturnFocus(): void {
  const [owner] = useState(focusOwner);
  useEffect(
    () => () => {
      if (document.activeElement === document.body && owner instanceof HTMLElement) owner.focus();
    },
    [owner],
  );
}

interface DialogProps {
  title: string;
  description?: ReactNode;
  onClose: () => void;
  /** Makes the dialog a form, which Enter and a `type="submit"` button send. */
  onSubmit?: () => void;
  footer?: ReactNode;
  size?: 'small' | 'medium' | 'large';
  /** No heading or padding: the content is the whole dialog. */
  plain?: boolean;
  children?: ReactNode;
}

/** Open for as long as it is mounted. */
export function Dialog({
  title,
  description,
  onClose,
  onSubmit,
  footer,
  size = 'small',
  plain = false,
  children,
}: DialogProps): ReactNode {
  useReturnFocus();
  const Body = onSubmit ? 'form' : 'div';
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="scrim" />
        <Primitive.Content
          className="dialog"
          data-size={size}
          data-plain={plain}
          onCloseAutoFocus={(event) => event.preventDefault()}
          onInteractOutside={(event) => {
            if (event.target instanceof Element && event.target.closest('.toaster')) event.preventDefault();
          }}
          {...(!description && { 'aria-describedby': undefined })}
        >
          <Body
            className="dialog-body"
            onSubmit={(event) => {
              event.preventDefault();
              event.stopPropagation();
              onSubmit?.();
            }}
          >
            <div className={plain ? 'visually-hidden' : 'dialog-heading'}>
              <Primitive.Title>{title}</Primitive.Title>
              {description && <Primitive.Description className="muted">{description}</Primitive.Description>}
            </div>
            <ControlContext value={{}}>
              {children && <div className="dialog-content">{children}</div>}
            </ControlContext>
            {footer && <div className="dialog-footer">{footer}</div>}
          </Body>
          {!plain && <IconButton className="dialog-close" icon={X} label="Close" onClick={onClose} />}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

const useDialogs = create<{ id: number; node: ReactNode }[]>(() => []);
let lastId = 0;

/** Shows a dialog from outside React. Resolves with what `close` is given. */
export function showDialog<Result = void>(
  render: (close: (result?: Result) => void) => ReactNode,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const node = render((result) => {
      useDialogs.setState((open) => open.filter((dialog) => dialog.id !== id), true);
      resolve(result);
    });
    useDialogs.setState((open) => [...open, { id, node }], true);
  });
}

export function DialogHost(): ReactNode {
  return useDialogs().map(({ id, node }) => (
    <Fragment key={id}>
      <Suspense>{node}</Suspense>
    </Fragment>
  ));
}

interface Question {
  title: string;
  description: ReactNode;
  /** The verb on the button. */
  action: string;
  danger?: boolean;
}

export async function confirm({ title, description, action, danger }: Question): Promise<boolean> {
  const answer = await showDialog<boolean>((close) => (
    <Dialog
      title={title}
      description={description}
      onClose={() => close(false)}
      footer={
        <>
          <Button onClick={() => close(false)}>Cancel</Button>
          <Button variant={danger ? 'danger' : 'primary'} onClick={() => close(true)}>
            {action}
          </Button>
        </>
      }
    />
  ));
  return answer === true;
}
