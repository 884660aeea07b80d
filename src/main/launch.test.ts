import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryLink } from '../shared/desktop';
import { readLaunch } from './launch';

test('a link gives back any id', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (id) => {
      expect(readLaunch(['loci', memoryLink(id)])).toEqual({ type: 'open_memory', id });
    }),
    { seed: 1 },
  );
});

test.each(['loci://memory/a/', 'LOCI://Memory/a', 'loci://memory/a?from=mail#top'])('%s opens a', (link) => {
  expect(readLaunch([link, '--hidden'])).toEqual({ type: 'open_memory', id: 'a' });
});

test.each(['loci://memory/', 'loci://memory/%E0', 'loci://memory/a/b', 'loci://erase/a', 'loci:--capture'])(
  '%s only shows the window',
  (link) => expect(readLaunch([link])).toEqual({ type: 'window' }),
);

test('a flag opens quick capture', () => expect(readLaunch(['--capture'])).toEqual({ type: 'capture' }));
