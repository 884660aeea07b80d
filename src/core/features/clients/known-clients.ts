import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LociError } from '../../../shared/errors';
import { CLIENT_NAMES, type ClientId, type ClientTarget } from '../../../shared/operations/clients';
import { expandPath, readPath, type Variables } from '../../platform/environment';

export interface KnownClient {
  name: string;
  userFile: string;
  /** Exists once the client has run. */
  folder: string;
  projectFile: string | null;
  /** Where its hooks go, if it has any. */
  hookFiles?: { user: string; project: string };
  /** The key that holds its servers. The last is in TOML. */
  section: 'mcpServers' | 'servers' | 'mcp_servers';
  /** Whether an entry names its transport. */
  typed: boolean;
  nextStep: string;
  nextStepForHooks?: string;
}

function appFolder(variables: Variables, platform: NodeJS.Platform): string {
  if (platform === 'darwin') return expandPath('~/Library/Application Support', variables);
  const [name, fallback] =
    platform === 'win32' ? ['APPDATA', '~/AppData/Roaming'] : ['XDG_CONFIG_HOME', '~/.config'];
  return readPath(variables, name) ?? expandPath(fallback, variables);
}

/** Installed from the Microsoft Store, Claude reads a private copy of the roaming folder. */
function claudeStoreFolder(variables: Variables): string | undefined {
  const local = readPath(variables, 'LOCALAPPDATA');
  const folder = local && join(local, 'Packages/Claude_pzs8sxrjxfjjc/LocalCache/Roaming/Claude');
  return folder && existsSync(folder) ? folder : undefined;
}

export function knownClients(
  variables: Variables,
  platform: NodeJS.Platform = process.platform,
): Record<ClientId, KnownClient> {
  const home = expandPath('~', variables);
  const apps = appFolder(variables, platform);
  const claudeCode = readPath(variables, 'CLAUDE_CONFIG_DIR');
  const codex = readPath(variables, 'CODEX_HOME') ?? join(home, '.codex');
  const gemini = join(readPath(variables, 'GEMINI_CLI_HOME') ?? home, '.gemini/settings.json');
  const at = (userFile: string): Pick<KnownClient, 'userFile' | 'folder'> => ({
    userFile,
    folder: dirname(userFile),
  });
  return {
    'claude-desktop': {
      name: CLIENT_NAMES['claude-desktop'],
      ...at(join(claudeStoreFolder(variables) ?? join(apps, 'Claude'), 'claude_desktop_config.json')),
      projectFile: null,
      section: 'mcpServers',
      typed: false,
      nextStep: 'Quit Claude Desktop fully and open it again.',
    },
    'claude-code': {
      name: CLIENT_NAMES['claude-code'],
      userFile: join(claudeCode ?? home, '.claude.json'),
      folder: claudeCode ?? join(home, '.claude'),
      projectFile: '.mcp.json',
      hookFiles: {
        user: join(claudeCode ?? join(home, '.claude'), 'settings.json'),
        project: '.claude/settings.local.json',
      },
      section: 'mcpServers',
      typed: true,
      nextStep: 'Start a new Claude Code session.',
    },
    codex: {
      name: CLIENT_NAMES.codex,
      ...at(join(codex, 'config.toml')),
      projectFile: '.codex/config.toml',
      hookFiles: { user: join(codex, 'hooks.json'), project: '.codex/hooks.json' },
      section: 'mcp_servers',
      typed: false,
      nextStep: 'Start a new Codex session.',
      nextStepForHooks: 'There, open /hooks and trust Loci’s: Codex runs none until you do.',
    },
    'gemini-cli': {
      name: CLIENT_NAMES['gemini-cli'],
      ...at(gemini),
      projectFile: '.gemini/settings.json',
      hookFiles: { user: gemini, project: '.gemini/settings.json' },
      section: 'mcpServers',
      typed: false,
      nextStep: 'Start a new Gemini CLI session.',
    },
    cursor: {
      name: CLIENT_NAMES.cursor,
      ...at(join(home, '.cursor/mcp.json')),
      projectFile: '.cursor/mcp.json',
      hookFiles: { user: join(home, '.cursor/hooks.json'), project: '.cursor/hooks.json' },
      section: 'mcpServers',
      typed: false,
      nextStep: 'Restart Cursor.',
    },
    vscode: {
      name: CLIENT_NAMES.vscode,
      ...at(join(apps, 'Code/User/mcp.json')),
      projectFile: '.vscode/mcp.json',
      hookFiles: { user: join(home, '.copilot/hooks/loci.json'), project: '.github/hooks/loci.json' },
      section: 'servers',
      typed: true,
      nextStep: 'Open a chat in VS Code, and trust the server when it asks.',
    },
  };
}

export function configFileOf(
  client: KnownClient,
  { project, file }: ClientTarget,
  variables: Variables,
): string {
  const refuse = (message: string, remediation: string): never => {
    throw new LociError({ code: 'INVALID_INPUT', message, remediation });
  };
  if (project && file) return refuse('Both a project and a file were given.', 'Give one of them.');
  if (!project) return file ? expandPath(file, variables) : client.userFile;
  if (!client.projectFile) {
    return refuse(`${client.name} has no config for a project.`, 'Connect it without a project.');
  }
  const folder = expandPath(project, variables);
  return existsSync(folder) && statSync(folder).isDirectory()
    ? join(folder, client.projectFile)
    : refuse(`There is no folder ${folder}.`, "Give the project's folder.");
}

/** Another config file gets hooks only where they lie beside the entry. */
export function hooksFileOf(
  { hookFiles, userFile }: KnownClient,
  { project, file }: ClientTarget,
  variables: Variables,
): string | undefined {
  if (file) return hookFiles?.user === userFile ? expandPath(file, variables) : undefined;
  return hookFiles && (project ? join(expandPath(project, variables), hookFiles.project) : hookFiles.user);
}
