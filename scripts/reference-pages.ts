/** The pages of the manual that are made from the table of operations, the tools and the commands. */
import type { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { createProgram } from '../src/cli/program';
import { toPlainSchema } from '../src/mcp/list-tools';
import { profile } from '../src/mcp/profiles/loci';
import type { Tool } from '../src/mcp/tool';
import { operations } from '../src/shared/operations';
import type { Operation } from '../src/shared/operations/operation';

const NOTE = '<!-- Written by `npm run reference`. Change the source, not this file. -->';

const code = (text: string): string => `\`${text}\``;
const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function describeArguments(input: Tool['input'], isWanted: (name: string) => boolean = () => true): string {
  const { properties = {}, required = [] } = toPlainSchema(input);
  return Object.entries(properties)
    .filter(([name]) => isWanted(name))
    .map(([name, schema]) => {
      const { type, default: fallback } = schema as { type?: string; default?: unknown };
      const shown = fallback && typeof fallback !== 'object' ? `=${JSON.stringify(fallback)}` : '';
      return code(`${name}${type === 'array' ? '[]' : ''}${required.includes(name) ? '*' : shown}`);
    })
    .join(', ');
}

function describeTool({ name, description, input, advertised, extended }: Tool): string {
  const isListed = (argument: string): boolean => !!extended || (advertised?.includes(argument) ?? true);
  const listed = describeArguments(input, isListed);
  const others = describeArguments(input, (each) => !isListed(each));
  const parts = [description, listed && `Takes ${listed}.`, others && `Also ${others}.`];
  return `- **${code(name)}**: ${parts.filter(Boolean).join(' ')}`;
}

const listTools = (isExtended: boolean): string =>
  profile.tools
    .filter(({ extended = false }) => extended === isExtended)
    .map(describeTool)
    .join('\n');

const listOperations = (isWrite: boolean, isForPerson: boolean): string =>
  Object.entries<Operation>(operations)
    .filter(([, { writes, personOnly }]) => !!writes === isWrite && !!personOnly === isForPerson)
    .map(([name]) => code(name))
    .join(', ');

const toolsPage = (): string[] => [
  '# MCP tools',
  NOTE,
  'The tools of `loci mcp`; [profiles](profiles.md) have other servers’. `*` marks a required argument, `[]` a list and `=` a default. Those after "Also" are understood and not advertised. Lists and numbers may be sent as strings.',
  'An answer has text and, for [most clients](recall.md#what-an-answer-holds), `structuredContent`. A failure has `isError` and `{error: {code, message, remediation}}`. An unknown tool, resource or prompt is the protocol error -32602, and a resource or prompt that fails on Loci’s side -32603.',
  '## Default tools',
  listTools(false),
  '## With `--extended`',
  listTools(true),
  '## Resources and prompts',
  table(
    ['Name', 'Gives'],
    [
      ...(profile.resources ?? []).map(({ uri, description }) => [code(uri), description]),
      ...(profile.prompts ?? []).map(({ name, description }) => [`prompt ${code(name)}`, description]),
    ],
  ),
  '## Operations',
  'Tools, commands and the window all run these. `src/shared/operations` describes each, with its schemas.',
  `**Any caller:** ${listOperations(false, false)}.`,
  `**Any that may write:** ${listOperations(true, false)}.`,
  `**The user, reading:** ${listOperations(false, true)}.`,
  `**The user, writing:** ${listOperations(true, true)}.`,
];

function describeCommand(command: Command, parents: string): string[] {
  const help = command.createHelp();
  const name = `${parents} ${command.name()}`;
  const terms = command.registeredArguments.map((each) => {
    const term = `${each.name()}${each.variadic ? '...' : ''}`;
    return each.required ? `<${term}>` : `[${term}]`;
  });
  const items = [
    ...command.registeredArguments
      .filter((each) => each.description)
      .map((each) => `- ${code(each.name())}: ${help.argumentDescription(each)}`),
    ...command.options
      .filter((each) => !each.hidden)
      .map((each) => `- ${code(each.flags)}: ${help.optionDescription(each)}`),
  ];
  return [
    `## ${code([name, ...terms].join(' '))}`,
    sentence(command.description()),
    items.join('\n'),
    ...command.commands.flatMap((child) => describeCommand(child, name)),
  ];
}

function commandsPage(): string[] {
  const program = createProgram();
  return [
    '# Commands',
    NOTE,
    'With `--json`, any command prints one JSON value and nothing else. A failure exits non-zero, and with `--json` prints `{error: {code, message, remediation}}`.',
    ...program
      .createHelp()
      .visibleCommands(program)
      .filter((command) => command.name() !== 'help')
      .flatMap((command) => describeCommand(command, 'loci')),
  ];
}

export async function referencePages(): Promise<Record<string, string>> {
  const pages = {
    'docs/tools.md': toolsPage(),
    'docs/commands.md': commandsPage(),
  };
  const formatted = Object.entries(pages).map(async ([filepath, parts]) => {
    const options = { ...(await resolveConfig(filepath)), filepath };
    return [filepath, await format(parts.join('\n\n'), options)] as const;
  });
  return Object.fromEntries(await Promise.all(formatted));
}
