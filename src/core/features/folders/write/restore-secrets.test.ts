import fc from 'fast-check';
import { expect, test } from 'vitest';
import { maskCredentials } from '../../masking/mask';
import { restoreSecrets } from './restore-secrets';

const fromMasked = (file: string, edit: (masked: string) => string) =>
  restoreSecrets(file, maskCredentials(file), edit(maskCredentials(file)));

test('a short secret is restored although its digits stand elsewhere too', () => {
  const file = 'Room 4821. The door PIN is 4821.';
  expect(fromMasked(file, (text) => `${text} Knock.`)).toBe(`${file} Knock.`);
  expect(() => fromMasked(file, () => 'Room 4821.')).toThrow('credential');
});

test('a secret that Loci has in the clear may be deleted, and a new one is written as its mask', () => {
  const file = 'Mail\nSMTP_PASS=tulipgarden';
  expect(restoreSecrets(file, file, 'Mail')).toBe('Mail');
  expect(restoreSecrets(file, file, `${file}\nTOKEN=[masked secret]`)).toBe(`${file}\nTOKEN=[masked secret]`);
});

test('a mask does not replace a word that only the edit calls a password', () => {
  const file = 'Wi-Fi Tr0ub4dor';
  expect(() => restoreSecrets(file, file, 'Wi-Fi password: [masked secret]')).toThrow('credential');
});

test('each secret stays under its heading, however the sections are ordered and added to', () => {
  const sections = ['mail', 'staging', 'live', 'cache', 'queue'].map(
    (name, at) => `## ${name}\npassword: Tr0ub${at}dor`,
  );
  const orders = fc.shuffledSubarray([...sections.keys()], { minLength: sections.length });
  fc.assert(
    fc.property(
      orders,
      fc.array(fc.constantFrom('', '\nA note.', ' # old'), { minLength: 5 }),
      (order, notes) => {
        const arrange = (parts: string[]) => order.map((at) => `${parts[at]}${notes[at]}`).join('\n\n');
        expect(fromMasked(sections.join('\n\n'), (text) => arrange(text.split('\n\n')))).toBe(
          arrange(sections),
        );
      },
    ),
    { seed: 5 },
  );
});
