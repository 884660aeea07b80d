import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getMcpConfigForManifest, replaceVariables } from '@anthropic-ai/mcpb';
import { expect, test } from 'vitest';
import { write } from '../desktop/built-app';
import { tempFolder, variablesFor } from '../support/home';
import { expectHelperWorks, expectNativeModulesLoad, output } from './support';

test('the MCP Bundle is valid, and its helper works with no setting filled in', async () => {
  const [home, extensionPath] = [tempFolder(), join(tempFolder(), 'Claude Extensions')];
  const bundle = await output(process.execPath, ['--import', 'tsx', 'scripts/mcp-bundle.ts', tempFolder()]);
  await output('node_modules/.bin/mcpb', ['unpack', bundle.trim(), extensionPath]);
  const manifestFile = join(extensionPath, 'manifest.json');
  expect(await output('node_modules/.bin/mcpb', ['validate', manifestFile])).toContain('validation passes');

  const manifest = JSON.parse(readFileSync(manifestFile, 'utf8'));
  const host = { extensionPath, systemDirs: {}, userConfig: {}, pathSeparator: '/' };
  const entry = await getMcpConfigForManifest({ manifest, ...host });
  await expectHelperWorks({ ...entry, env: { ...entry.env, HOME: home, LOCI_SEMANTIC: 'off' } });
  await expectNativeModulesLoad(process.execPath, extensionPath);

  // The entry for macOS passes over a Node that is too old, and finds one that is not on the PATH.
  write(join(home, 'bin/node'), '#!/bin/sh\nexit 1');
  write(join(home, '.nvm/versions/node/v24/bin/node'), `#!/bin/sh\nexec '${process.execPath}' "$@"`);
  const { command, args } = replaceVariables(manifest.server.mcp_config.platform_overrides.darwin, {
    __dirname: extensionPath,
  });
  await expectHelperWorks({
    command,
    args,
    env: variablesFor(tempFolder(), { HOME: home, PATH: join(home, 'bin') }),
  });
});
