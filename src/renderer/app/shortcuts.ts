import { availableCommands } from './commands';
import { chordOf } from './keys';
import { attempt } from './toasts';

const SEQUENCE_TIMEOUT_MS = 1_500;
const FIELD =
  'input:not([type=checkbox], [type=radio], [type=range]), textarea, select, [contenteditable=true]';
const LAYER = '[role=dialog], [role=alertdialog], [role=menu]';
/** A field needs these for its text, as it does every key without Mod. */
const EDITING_CHORD = /^mod\+(shift\+)?([acvxyz]|backspace|delete|home|end|arrow\w+)$/;

/** The chord of a key press, unless it belongs to a field, a dialog or a menu. */
function freeChord(event: KeyboardEvent): string | undefined {
  const { target } = event;
  // Autofill sends a keydown with no key.
  if (event.defaultPrevented || event.isComposing || !event.key || !(target instanceof Element))
    return undefined;
  if (target.closest(LAYER)) return undefined;
  const chord = chordOf(event);
  return target.closest(FIELD) && (!chord.startsWith('mod+') || EDITING_CHORD.test(chord))
    ? undefined
    : chord;
}

function fire(event: KeyboardEvent, shortcut: string): boolean {
  const command = availableCommands().find((candidate) => candidate.shortcut === shortcut);
  if (!command) return false;
  event.preventDefault();
  event.stopPropagation();
  attempt(command.run);
  return true;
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

  addEventListener('keydown', endSequence, { capture: true, signal: listening.signal });
  addEventListener('keydown', onKeyDown, { signal: listening.signal });
  return () => listening.abort();
}
