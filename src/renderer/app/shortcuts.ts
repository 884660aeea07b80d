import { availableCommands } from './commands';
import { chordOf, isField } from './keys';
import { attempt } from './toasts';

const SEQUENCE_TIMEOUT_MS = 1_500;
const LAYER = '[role=dialog], [role=alertdialog], [role=menu]';
/** A field needs these for its text, as it does every key without Mod. */
const EDITING_CHORD = /^mod\+(shift\+)?([acvxyz]|backspace|delete|home|end|arrow\w+)$/;
const UNDO_CHORD = /^mod\+(shift\+)?z$/;
/** These change a value at a stroke, and have no typing of their own to undo. */
const WITHOUT_UNDO = 'select, [type=date], [data-undo=app]';

/** The person is in a field, or was when it went away without their doing. */
let isTyping = false;

/** The chord of a key press, unless it belongs to a field, a dialog or a menu. */
function freeChord(event: KeyboardEvent): string | undefined {
  const { target } = event;
  // Autofill sends a keydown with no key.
  if (event.defaultPrevented || event.isComposing || !event.key || !(target instanceof Element))
    return undefined;
  if (target.closest(LAYER)) return undefined;
  const chord = chordOf(event);
  if (UNDO_CHORD.test(chord) && target.matches(WITHOUT_UNDO)) return chord;
  const isText = isField(target) || (isTyping && target === document.body);
  return isText && (!chord.startsWith('mod+') || EDITING_CHORD.test(chord)) ? undefined : chord;
}

function fire(event: KeyboardEvent, shortcut: string): boolean {
  const command = availableCommands().find((candidate) => candidate.shortcut === shortcut);
  if (!command) return false;
  event.preventDefault();
  event.stopPropagation();
  isTyping = false;
  if (!(command.once && event.repeat)) attempt(command.run);
  return true;
}

function followTyping(signal: AbortSignal): void {
  const options = { capture: true, signal };
  for (const type of ['focusin', 'pointerdown', 'input', 'hashchange', 'submit'])
    addEventListener(type, ({ target }) => (isTyping = isField(target)), options);
  addEventListener(
    'keydown',
    ({ key, target }) => {
      if (key === 'Escape' || (key === 'Enter' && target instanceof HTMLInputElement)) isTyping = false;
    },
    options,
  );
}

/** Returns the way to stop. */
export function listenForShortcuts(): () => void {
  let prefix = { chord: '', atMs: 0 };
  const listening = new AbortController();

  // The second key of `g r` comes before whatever has the focus, which may have a use for `r`.
  function endSequence(event: KeyboardEvent): void {
    const { chord: first, atMs } = prefix;
    const second = freeChord(event);
    prefix = { chord: '', atMs: 0 };
    if (first && second && event.timeStamp - atMs < SEQUENCE_TIMEOUT_MS) fire(event, `${first} ${second}`);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const chord = freeChord(event);
    if (chord && !fire(event, chord)) prefix = { chord, atMs: event.timeStamp };
  }

  followTyping(listening.signal);
  addEventListener('keydown', endSequence, { capture: true, signal: listening.signal });
  addEventListener('keydown', onKeyDown, { signal: listening.signal });
  return () => listening.abort();
}
