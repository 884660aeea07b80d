import { withoutTerminalCodes } from '../../../shared/title';
import type { Database } from '../../platform/db/database';

/** The same for names that a reader cannot tell apart. Case is not folded: the official server keeps those apart. */
export const visibleName = (name: string): string =>
  /^[!-~]+(?: [!-~]+)*$/.test(name)
    ? name
    : withoutTerminalCodes(name)
        .normalize('NFKC')
        .replace(/\s+/g, ' ')
        .replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, '')
        .replace(/[‘’ʼ]/g, "'")
        .replace(/[“”]/g, '"')
        .replace(/[‐‑‒–−]/g, '-')
        .trim();

/** Gives the name of the entity that looks like the given one. It reads the scope's names once, when first asked. */
export function lookalikeFinder(
  db: Database,
  workspace: string | null,
): (name: string) => string | undefined {
  let names: Map<string, string> | undefined;
  return (name) => {
    names ??= new Map(
      db
        .column<string>(
          "SELECT title FROM memories WHERE type = 'entity' AND +workspace IS ? AND trashed_at IS NULL ORDER BY row DESC",
          [workspace],
        )
        .map((title) => [visibleName(title), title]),
    );
    return names.get(visibleName(name));
  };
}
