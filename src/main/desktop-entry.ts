/** By the Desktop Entry Specification, an argument is quoted first, and then escaped as any value is. */
const escapeValue = (text: string): string => text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
const quoteArgument = (text: string): string => `"${text.replace(/["`$\\]/g, '\\$&').replaceAll('%', '%%')}"`;

/** Marks an entry as one that Loci wrote, and so may replace or remove. */
export const OWN_ENTRY_MARK = 'X-Loci-Generated=true';

/** A Linux `.desktop` file that starts `command`, and that the desktop ignores once its program is gone. */
export function desktopEntry(command: readonly string[], more: Record<string, string> = {}): string {
  const fields = {
    Type: 'Application',
    Name: 'Loci',
    TryExec: command[0] ?? '',
    Exec: command.map(quoteArgument).join(' ') + (more.MimeType ? ' %U' : ''),
    ...more,
  };
  const lines = Object.entries(fields).map(([key, value]) => `${key}=${escapeValue(value)}`);
  return ['[Desktop Entry]', ...lines, OWN_ENTRY_MARK, ''].join('\n');
}
