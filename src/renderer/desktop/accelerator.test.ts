import { expect, test } from 'vitest';
import { acceleratorOf } from './accelerator';

const press = (key, code, held) => ({
  key,
  code,
  ...Object.fromEntries(held.split(' ').map((name) => [`${name}Key`, true])),
});

test.each([
  ['M', 'KeyM', 'ctrl shift', false, 'CommandOrControl+Shift+M'],
  ['a', 'KeyQ', 'alt', false, 'Alt+A'],
  ['µ', 'KeyM', 'meta alt', true, 'CommandOrControl+Alt+M'],
  [' ', 'Space', 'ctrl', true, 'Control+Space'],
  ['1', 'Digit1', 'meta', false, 'Super+1'],
  ['ArrowUp', 'ArrowUp', 'alt', false, 'Alt+Up'],
  ['F9', 'F9', '', false, 'F9'],
  ['c', 'KeyC', 'ctrl', false, undefined],
  ['c', 'KeyC', 'meta', true, undefined],
  ['M', 'KeyM', 'shift', false, undefined],
  ['Alt', 'AltLeft', 'alt', false, undefined],
])('%s at %s with %s (Mac: %s) is %s', (key, code, held, isMac, accelerator) => {
  expect(acceleratorOf(press(key, code, held), isMac)).toBe(accelerator);
});
