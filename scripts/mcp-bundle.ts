// Builds the MCP Bundle that Claude Desktop installs, for this platform. An argument names another folder than `dist`.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import manifest from '../package.json' with { type: 'json' };
import { addVisualCppRuntime } from './windows-runtime.mjs';

const { platform, arch } = process;
const { name, productName, version, description, license, engines, bin } = manifest;
const target = `${platform}-${arch}`;
const ABI = platform === 'linux' ? '-gnu' : platform === 'win32' ? '-msvc' : '';

const MODULES = [
  'libsql',
  `@libsql/${target}${ABI}`,
  '@neon-rs/load',
  '@napi-rs/keyring',
  `@napi-rs/keyring-${target}${ABI}`,
];
/** npm may have put detect-libc inside libsql, and ONNX Runtime has no build for some platforms. */
const MODULES_IF_PRESENT = [
  'detect-libc',
  'onnxruntime-common',
  'onnxruntime-node/package.json',
  'onnxruntime-node/dist',
  `onnxruntime-node/bin/napi-v6/${platform}/${arch}`,
];

const args = [`\${__dirname}/${bin.loci}`, 'mcp'];
const bundleManifest = {
  manifest_version: '0.3',
  name,
  display_name: productName,
  version,
  description,
  author: { name: productName },
  license,
  icon: 'icon.png',
  server: {
    type: 'node',
    entry_point: bin.loci,
    mcp_config: {
      command: 'node',
      args,
      platform_overrides: { darwin: { command: '/bin/sh', args: ['${__dirname}/find-node', ...args] } },
      env: {
        LOCI_HOME: '${user_config.data_folder}',
        TURSO_DATABASE_URL: '${user_config.sync_url}',
        TURSO_AUTH_TOKEN: '${user_config.sync_token}',
      },
    },
  },
  tools_generated: true,
  compatibility: { platforms: [platform], runtimes: { node: engines.node } },
  user_config: {
    data_folder: {
      type: 'directory',
      title: 'Data folder',
      description: 'Leave it empty to share memories with the Loci app.',
      required: false,
    },
    sync_url: {
      type: 'string',
      title: 'Turso database URL',
      description: 'To sync with your other machines. Leave it empty if the Loci app syncs here.',
      required: false,
    },
    sync_token: {
      type: 'string',
      title: 'Turso token',
      description: "That database's token.",
      required: false,
      sensitive: true,
    },
  },
};

const mcpb = (...words: string[]): unknown =>
  execFileSync(process.execPath, ['node_modules/@anthropic-ai/mcpb/dist/cli/cli.js', ...words], {
    encoding: 'utf8',
  });

const folder = resolve(process.argv[2] ?? 'dist');
const bundle = join(folder, `Loci-${version}-${target}.mcpb`);
const stage = mkdtempSync(join(tmpdir(), 'loci-bundle-'));
try {
  const present = MODULES_IF_PRESENT.filter((path) => existsSync(join('node_modules', path)));
  const modules = [...MODULES, ...present].map((path) => join('node_modules', path));
  for (const path of ['LICENSE', 'out/cli', ...modules]) cpSync(path, join(stage, path), { recursive: true });
  if (platform === 'win32') addVisualCppRuntime(join(stage, 'node_modules'));
  cpSync('resources/bin/find-node', join(stage, 'find-node'));
  cpSync('resources/icon.png', join(stage, 'icon.png'));
  writeFileSync(join(stage, 'package.json'), JSON.stringify({ name, version, type: 'module' }));
  writeFileSync(join(stage, 'manifest.json'), JSON.stringify(bundleManifest, null, 2));
  mkdirSync(folder, { recursive: true });
  mcpb('validate', join(stage, 'manifest.json'));
  mcpb('pack', stage, bundle);
  console.log(bundle);
} finally {
  rmSync(stage, { recursive: true, force: true });
}
