import { expect, test } from 'vitest';
import { desktopEntry } from './desktop-entry';

test('a path stays one argument on one line, whatever it holds', () => {
  const lines = desktopEntry(['/a b/100% "$x"\\\nName=Other', '--hidden']).split('\n');
  expect(lines).toContain(String.raw`Exec="/a b/100%% \\"\\$x\\"\\\\\nName=Other" "--hidden"`);
  expect(lines.filter((line) => line.startsWith('Name='))).toEqual(['Name=Loci']);
});
