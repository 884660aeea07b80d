import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { openJournal, recoverJournals } from '../app/journal';
import { hasMod } from '../app/keys';
import logo from '../app/logo.svg';
import { attempt } from '../app/toasts';
import { Button, FailureNote, Kbd } from '../kit';
import { askDesktop } from './desktop';
import './capture.css';

/** Long enough to read "Saved". */
const LINGER_MS = 500;

/** It outlives a quit and a crash. */
const useText = create<string>(() => '');
const journal = openJournal('capture');

function setText(text: string): void {
  useText.setState(text, true);
  journal(text || null);
}

const resume = (left: string): void => setText([left, useText.getState()].filter(Boolean).join('\n'));

const hide = (): void => window.lociDesktop && attempt(() => askDesktop('hide_window', {}));

/** The small window of the global shortcut: type, save, and be back where you were. */
export function Capture(): ReactNode {
  const text = useText();
  const [outcome, setOutcome] = useState('');
  const field = useRef<HTMLTextAreaElement>(null);
  const isEmpty = !text.trim();

  const save = useAction(
    async () => {
      const { created } = await run('store_memory', { content: text });
      setText('');
      setOutcome(created ? 'Saved' : 'Already saved');
    },
    { inlineError: true },
  );
  function submit(): void {
    if (!isEmpty && !save.pending) save.start();
  }

  useEffect(() => attempt(() => recoverJournals('capture', resume)), []);
  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(hide, LINGER_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (event.isComposing) return;
    if (event.key === 'Escape') hide();
    if (event.key === 'Enter' && hasMod(event)) submit();
  });
  useEffect(() => {
    const listening = new AbortController();
    const onFocus = (): void => {
      setOutcome('');
      field.current?.focus();
    };
    addEventListener('focus', onFocus, listening);
    addEventListener('keydown', (event) => onKeyDown(event), listening);
    return () => listening.abort();
  }, []);

  return (
    <main className="capture">
      <header className="row">
        <img src={logo} alt="" />
        <h1>Quick capture</h1>
      </header>
      <textarea
        ref={field}
        aria-label="Memory"
        placeholder="What should your AI tools remember?"
        autoFocus
        readOnly={save.pending}
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setOutcome('');
        }}
      />
      <FailureNote failure={save.error} />
      <footer className="row">
        <span className="grow small muted" role="status" data-saved={!!outcome}>
          {outcome || 'Every project can recall it.'}
        </span>
        {window.lociDesktop && (
          <Button variant="ghost" onClick={hide}>
            Close <Kbd shortcut="escape" />
          </Button>
        )}
        <Button variant="primary" disabled={isEmpty} busy={save.pending} onClick={submit}>
          Save <Kbd shortcut="mod+enter" />
        </Button>
      </footer>
    </main>
  );
}
