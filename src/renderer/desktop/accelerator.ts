type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

/** A key press as Electron's accelerator, or undefined for one that cannot be a global shortcut. */
export function acceleratorOf(press: KeyPress, isMac: boolean): string | undefined {
  // The letter follows the layout. With Option, or with no Latin letters, only the key's place is known.
  const key = /^[a-z]$/i.test(press.key)
    ? press.key.toUpperCase()
    : /^(?:Key|Digit|Arrow|(?=Space$|F\d+$))(\w+)$/.exec(press.code)?.[1];
  const modifiers = [
    (isMac ? press.metaKey : press.ctrlKey) && 'CommandOrControl',
    (isMac ? press.ctrlKey : press.metaKey) && (isMac ? 'Control' : 'Super'),
    press.altKey && 'Alt',
  ].filter(Boolean);
  // Ctrl+C or a plain letter would be taken from every other program.
  const isCommon = modifiers.length === 0 || (modifiers.join() === 'CommandOrControl' && !press.shiftKey);
  if (!key || (isCommon && !/^F\d+$/.test(key))) return undefined;
  return [...modifiers, ...(press.shiftKey ? ['Shift'] : []), key].join('+');
}

/** The same keys as the kit's `Kbd` spells them. */
export const shortcutOf = (accelerator: string): string =>
  accelerator
    .toLowerCase()
    .replace('commandorcontrol', 'mod')
    .replace('control', '⌃')
    .replace('super', '❖')
    .replace(/(up|down|left|right)$/, 'arrow$1');
