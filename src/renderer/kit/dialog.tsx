import { X } from 'lucide-react';
import { Dialog as Primitive } from 'radix-ui';
import { createContext, Fragment, Suspense, useEffect, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { isField } from '../app/keys';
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

/** Closes the dialog around a part that leads to another screen, unless the person keeps their text. */
export const LeaveDialog = createContext<(() => Promise<void>) | undefined>(undefined);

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
  /** It shows something that cannot be shown again, so only its own buttons close it. */
  persistent?: boolean;
  children?: ReactNode;
}

export const confirmDiscard = (): Promise<boolean> =>
  confirm({ title: 'Discard what you typed?', description: 'It is not saved.', action: 'Discard' });

/** Open for as long as it is mounted. Once something is typed a click outside leaves it open, and for a long text Escape asks. */
export function Dialog({
  title,
  description,
  onClose,
  onSubmit,
  footer,
  size = 'small',
  plain = false,
  persistent = false,
  children,
}: DialogProps): ReactNode {
  useReturnFocus();
  const Body = onSubmit ? 'form' : 'div';
  const [typed, setTyped] = useState<'line' | 'text'>();
  function noteTyping({ target }: { target: EventTarget }): void {
    if (plain || typed === 'text' || !isField(target)) return;
    setTyped(target instanceof HTMLTextAreaElement ? 'text' : 'line');
  }
  async function dismiss(): Promise<void> {
    if (!persistent && (typed !== 'text' || (await confirmDiscard()))) onClose();
  }
  return (
    <Primitive.Root open onOpenChange={() => void dismiss()}>
      <Primitive.Portal>
        <Primitive.Overlay className="scrim" onClick={() => typed || void dismiss()} />
        <Primitive.Content
          className="dialog"
          data-size={size}
          data-plain={plain}
          onCloseAutoFocus={(event) => event.preventDefault()}
          // The scrim's click closes it instead, which the second half of a double click never reaches.
          onInteractOutside={(event) => event.preventDefault()}
          onInput={noteTyping}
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
              <LeaveDialog value={dismiss}>
                {children && <div className="dialog-content">{children}</div>}
              </LeaveDialog>
            </ControlContext>
            {footer && <div className="dialog-footer">{footer}</div>}
          </Body>
          {!plain && !persistent && (
            <IconButton className="dialog-close" icon={X} label="Close" onClick={() => void dismiss()} />
          )}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

interface FormButtonsProps {
  /** The verb on the button that sends the form. */
  action: string;
  busy?: boolean;
  disabled?: boolean;
  onCancel: () => void;
}

export function FormButtons({ action, onCancel, ...state }: FormButtonsProps): ReactNode {
  return (
    <>
      <Button onClick={onCancel}>Cancel</Button>
      <Button type="submit" variant="primary" {...state}>
        {action}
      </Button>
    </>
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
