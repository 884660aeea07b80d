/** The commands that add, move and forget a remote. */
import type { Command } from 'commander';
import type { Input, Run, Output } from '../../shared/operations';
import { onStore } from '../command';
import { isConfirmed } from '../confirm';
import { readSecret } from '../read-secret';
import { describeResult, remoteOption, type RemoteOption } from './sync-text';

interface TokenOption {
  token?: string;
}

interface ConnectOptions extends TokenOption {
  name?: string;
  replace?: string;
  team?: boolean;
  encrypt?: boolean;
  chooseScopes?: boolean;
  test?: boolean;
}

const TOKEN_HELP = 'with -, standard input is read; default: TURSO_AUTH_TOKEN, else it is asked for';

/** The token of the database that the environment names is never sent to another. */
async function tokenInEnvironment(url: string): Promise<string | undefined> {
  const { TURSO_AUTH_TOKEN: token, TURSO_DATABASE_URL: named } = process.env;
  const { parseRemoteUrl } = await import('../../core/features/sync/remote-url');
  return !named?.trim() || parseRemoteUrl(named).url === parseRemoteUrl(url).url ? token : undefined;
}

async function readToken(url: string, { token }: TokenOption): Promise<string | undefined> {
  const given = token ?? (await tokenInEnvironment(url));
  const asks = given === '-' || (given === undefined && process.stdin.isTTY && !url.includes('authToken='));
  return asks ? readSecret('Token (empty for none): ') : given;
}

/** In a terminal: encryption is offered for a new database of one's own, and an encrypted one's key is asked for. */
async function askAboutKey(
  run: Run,
  credentials: Input<'test_sync_connection'>,
  { encrypt, team }: ConnectOptions,
): Promise<Pick<Input<'connect_sync'>, 'encrypt' | 'key'>> {
  if (!process.stdin.isTTY || process.env.LOCI_SYNC_KEY) return { encrypt };
  const found = await run('test_sync_connection', credentials);
  if (found.encrypted) return { key: await readSecret('Recovery key (empty if this device has it): ') };
  const isOffered = encrypt === undefined && found.empty && !team && !found.team;
  const question = 'Encrypt it, so that only your devices can read your memories?';
  return { encrypt: isOffered ? await isConfirmed(question, { byDefault: true }) : encrypt };
}

function describeConnected(json: Output<'connect_sync'>): string {
  const { remote, recovery_key, status } = json;
  const others = status.remotes.filter(({ url }) => url !== remote.url).map(({ name }) => name);
  const failure = remote.last_error;
  return [
    `Connected to ${remote.url}${others.length ? ` as “${remote.name}”, beside ${others.join(', ')}` : ''}.`,
    failure
      ? `The first sync failed. ${failure.message} ${failure.remediation}`
      : describeResult(json, [remote]),
    recovery_key &&
      `\nRecovery key: ${recovery_key}\nIt is shown only now. Keep it in a password manager: every other device needs it, and without it nobody can read the database.`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function registerConnection(sync: Command): void {
  sync
    .command('connect')
    .description('add a Turso database beside any other remotes, and merge this store with it')
    .argument('<url>', 'as `turso db show NAME --url` prints it')
    .option('--token <token>', TOKEN_HELP)
    .option('--name <name>', "what to call it; default: the database's name")
    .option('--encrypt', 'encrypt a new database end to end, and show its recovery key')
    .option('--no-encrypt', 'do not offer that')
    .option('--team', "the database is a team's: every device starts with no scope chosen")
    .option('--choose-scopes', 'start with no scope chosen, also in a database of your own')
    .option('--replace <remote>', 'it takes the place of that remote, which is disconnected')
    .option('--test', 'only try the URL and the token')
    .action(async (url: string, options: ConnectOptions) => {
      const credentials = { url, token: await readToken(url, options) };
      const { name, replace, team, chooseScopes: choose_scopes } = options;
      await onStore(async (run) => {
        if (options.test) {
          const json = await run('test_sync_connection', credentials);
          const traits = [
            json.empty ? 'is empty' : 'holds memories',
            json.team && "is a team's",
            json.encrypted && 'is encrypted',
            json.read_only && 'is read-only with this token',
          ];
          return { json, text: `${json.url} answers, and ${traits.filter(Boolean).join(' and ')}.` };
        }
        const secrecy = await askAboutKey(run, credentials, options);
        const json = await run('connect_sync', {
          ...credentials,
          ...secrecy,
          name,
          replace,
          team,
          choose_scopes,
        });
        return { json, text: describeConnected(json) };
      });
    });

  sync
    .command('move')
    .description('copy a remote to a new, encrypted database and go on with that; also how a key is changed')
    .argument('<url>', 'of the new database')
    .option('--token <token>', TOKEN_HELP)
    .addOption(remoteOption())
    .action(async (url: string, options: TokenOption & RemoteOption) => {
      const token = await readToken(url, options);
      await onStore(async (run) => {
        const json = await run('move_sync', { url, token, remote: options.remote });
        return { json, text: describeConnected(json) };
      });
    });

  sync
    .command('disconnect')
    .description('stop syncing with a remote and forget its token; both sides keep their memories')
    .argument('[name]', 'the same as --remote')
    .addOption(remoteOption())
    .action((name: string | undefined, { remote = name }: RemoteOption) =>
      onStore(async (run) => {
        const json = await run('disconnect_sync', { remote });
        const left = json.remotes.map((each) =>
          each.overridden_by.includes('TURSO_DATABASE_URL')
            ? `${each.name}, until TURSO_DATABASE_URL is unset`
            : each.name,
        );
        const text = 'Disconnected. This device and the remote keep all their memories.';
        return { json, text: left.length ? `${text}\nStill syncing: ${left.join('; ')}.` : text };
      }),
    );

  sync
    .command('invite')
    .description("print what a colleague needs to join a team's remote, without its token or key")
    .addOption(remoteOption())
    .action(({ remote }: RemoteOption) =>
      onStore(async (run) => {
        const json = await run('get_sync_invite', { remote });
        return { json, text: json.text };
      }),
    );
}
