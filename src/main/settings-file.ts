import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { writeAtomically } from '../core/platform/write-atomically';
import { DEFAULT_CAPTURE_SHORTCUT, desktopSettingsSchema, themeSchema } from '../shared/desktop';
import { LociError } from '../shared/errors';

/** Loose, so that a newer version's keys outlive a start of this one. */
const savedSchema = z.looseObject({
  check_for_updates: z.boolean().catch(true),
  capture_shortcut: desktopSettingsSchema.shape.capture_shortcut.catch(DEFAULT_CAPTURE_SHORTCUT),
  theme: themeSchema.catch('system'),
});
type Saved = z.infer<typeof savedSchema>;

/** What the app must know before the store is open, and when it cannot be. */
export class SettingsFile {
  values: Saved;

  constructor(private readonly path: string) {
    try {
      this.values = savedSchema.parse(JSON.parse(readFileSync(path, 'utf8').trim()));
    } catch {
      this.values = savedSchema.parse({});
    }
  }

  change(changes: Partial<Saved>): void {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    if (given.every(([key, value]) => this.values[key] === value)) return;
    const values = { ...this.values, ...Object.fromEntries(given) };
    try {
      writeAtomically(this.path, `${JSON.stringify(values, null, 2)}\n`);
    } catch (cause) {
      throw new LociError(
        {
          code: 'STORAGE_PERMISSION',
          message: `Loci cannot write ${this.path}.`,
          remediation: 'Check that the disk has room and that you may change the file.',
        },
        { cause },
      );
    }
    this.values = values;
  }
}
