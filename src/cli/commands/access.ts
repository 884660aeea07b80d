import type { AccessKey, AuditEvent } from '../../shared/operations/access';
import { DAY_MS } from '../../shared/time';
import { perform, toNumber, type CommandGroup } from '../command';
import { table } from '../output';

interface KeyOptions {
  readOnly?: boolean;
  workspace?: string;
  expires?: string;
  rateLimit?: number;
}

/** `30d` is thirty days from now. Anything else is left for the operation to read as a time. */
function toExpiry(written: string): string {
  const days = /^(\d{1,5})d$/.exec(written)?.[1];
  return days ? new Date(Date.now() + Number(days) * DAY_MS).toISOString() : written;
}

const keyRow = (key: AccessKey): string[] => [
  key.name,
  `${key.prefix}…`,
  key.state,
  key.read_only ? 'read' : 'read, write',
  key.workspace ?? 'all',
  key.expires_at ?? 'never',
  String(key.use_count),
  key.last_used_at ?? 'never',
];

const eventRow = ({ at, type, endpoint, source, details, count }: AuditEvent): string[] => [
  at,
  type,
  endpoint,
  source,
  count > 1 ? `${details} (${count} times)` : details,
];

export const accessCommands: CommandGroup = {
  register(program) {
    const key = program.command('key').description('manage the keys for MCP over HTTP');
    key
      .command('create')
      .description('make a key and show it, this once')
      .argument('<name>', 'history shows it as the author')
      .option('--read-only', 'refuse every change')
      .option('--workspace <name>', 'limit it to one workspace, by id, name or folder')
      .option('--expires <when>', 'a number of days, such as 30d, or an ISO 8601 time', toExpiry)
      .option('--rate-limit <count>', 'requests a minute; default: 300', toNumber)
      .action((name: string, { readOnly, workspace, expires, rateLimit }: KeyOptions) =>
        perform(async (run) => {
          const json = await run('create_key', {
            name,
            workspace,
            read_only: readOnly,
            expires_at: expires,
            rate_limit: rateLimit,
          });
          return {
            json,
            text: `${json.key}\n\nSend it as \`Authorization: Bearer KEY\`. It cannot be shown again.`,
          };
        }),
      );
    key
      .command('list')
      .description('list the keys by their first characters')
      .action(() =>
        perform(async (run) => {
          const json = await run('list_keys', {});
          const header = ['Name', 'Key', 'State', 'May', 'Workspace', 'Expires', 'Uses', 'Last used'];
          return {
            json,
            text: json.keys.length ? table([header, ...json.keys.map(keyRow)]) : 'There are no keys.',
          };
        }),
      );
    key
      .command('revoke')
      .description('end a key at once')
      .argument('<name>', 'its name or prefix')
      .action((name: string) =>
        perform(async (run) => {
          const json = await run('revoke_key', { name });
          return { json, text: `Revoked ${json.name} (${json.prefix}…).` };
        }),
      );

    program
      .command('audit')
      .description('show refused requests, changes to keys, and copies and repairs of the store')
      .option('--type <type>', 'such as access_refused or rate_limited')
      .option('--limit <count>', 'default: 100', toNumber)
      .action((options: { type?: AuditEvent['type']; limit?: number }) =>
        perform(async (run) => {
          const json = await run('list_audit_events', options);
          return { json, text: table(json.events.map(eventRow)) || 'The audit log is empty.' };
        }),
      );
  },
};
