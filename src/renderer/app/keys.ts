export const IS_MAC = /Mac/.test(navigator.platform);

const KEY_NAMES: Record<string, string> = {
  mod: IS_MAC ? '⌘' : 'Ctrl',
  shift: IS_MAC ? '⇧' : 'Shift',
  alt: IS_MAC ? '⌥' : 'Alt',
  enter: '↵',
  escape: 'Esc',
  backspace: '⌫',
  delete: IS_MAC ? '⌫' : 'Del',
  space: 'Space',
  plus: '+',
  click: 'Click',
  arrowup: '↑',
  arrowdown: '↓',
  arrowleft: '←',
  arrowright: '→',
};

/** The keys of a shortcut, as this platform's keyboard names them. */
export const keyNames = (shortcut: string): string[] =>
  shortcut.split(/[+ ]/).map((key) => KEY_NAMES[key] ?? key.toUpperCase());

export const hasMod = (event: { metaKey: boolean; ctrlKey: boolean }): boolean =>
  IS_MAC ? event.metaKey : event.ctrlKey;

/** A key press as a shortcut spells it. */
export function chordOf(event: KeyboardEvent): string {
  // On a keyboard with no Latin letters, a letter's shortcut goes by the key's place.
  const place = /^\P{ASCII}$/u.test(event.key) ? /^Key(\w)$/.exec(event.code)?.[1] : undefined;
  const typed = (place ?? event.key).toLowerCase();
  // A Mac's Delete key is everyone else's Backspace.
  const backspace = IS_MAC && !event.metaKey ? 'delete' : 'backspace';
  const key = { ' ': 'space', '+': 'plus', backspace }[typed] ?? typed;
  // Which symbols take Shift or AltGr depends on the layout.
  const isSymbol = /^[^a-z ]$/.test(typed);
  const modifiers = event.getModifierState('AltGraph')
    ? []
    : [
        hasMod(event) && 'mod',
        (IS_MAC ? event.ctrlKey : event.metaKey) && 'other',
        event.altKey && 'alt',
        event.shiftKey && !isSymbol && 'shift',
      ];
  return [...modifiers.filter(Boolean), key].join('+');
}

const FIELD =
  'input:not([type=checkbox], [type=radio], [type=range]), textarea, select, [contenteditable=true]';

/** Whether keys that are pressed there are text. */
export const isField = (target: EventTarget | null): boolean =>
  target instanceof Element && !!target.closest(FIELD);
