import { availableCommands } from './commands';
import { chordOf } from './keys';
import { attempt } from './toasts';

const SEQUENCE_TIMEOUT_MS = 1_500;
const FIELD =
  'input:not([type=checkbox], [type=radio], [type=range]), textarea, select, [contenteditable=true]';
const LAYER = '[role=dialog], [role=alertdialog], [role=menu]';
/** A field needs these for its text, as it does every key without Mod. */
const EDITING_CHORD = /^mod\+(shift\+)?([acvxyz]|backspace|delete|home|end|arrow\w+)$/;

/** Returns the way to stop. */
export function listenForShortcuts(): () => void {
  let prefix = { chord: '', atMs: 0 };

  function onKeyDown(event: KeyboardEvent): void {
    const { target } = event;
    // Autofill sends a keydown with no key.
    if (event.defaultPrevented || event.isComposing || !event.key || !(target instanceof Element)) return;
    if (target.closest(LAYER)) return;
    const chord = chordOf(event);
    if (target.closest(FIELD) && (!chord.startsWith('mod+') || EDITING_CHORD.test(chord))) return;

    const commands = availableCommands();
    const sequence = event.timeStamp - prefix.atMs < SEQUENCE_TIMEOUT_MS ? `${prefix.chord} ${chord}` : chord;
    const command =
      commands.find(({ shortcut }) => shortcut === sequence) ??
      commands.find(({ shortcut }) => shortcut === chord);
    prefix = { chord: command ? '' : chord, atMs: event.timeStamp };
    if (!command) return;
    event.preventDefault();
    attempt(command.run);
  }

  addEventListener('keydown', onKeyDown);
  return () => removeEventListener('keydown', onKeyDown);
}
