import { chmodSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { defineConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };

const ENTRY_SUFFIX = '.entry.ts';

/** Each `NAME.entry.ts` starts a process or thread of its own and becomes `out/cli/NAME.js`. */
const entries = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith(ENTRY_SUFFIX))
  .map((path): [string, string] => [basename(path, ENTRY_SUFFIX), join('src', path)]);

export default defineConfig({
  // `npm link` makes the command executable once, and each later build writes a new file.
  plugins: [{ name: 'executable', writeBundle: () => chmodSync(manifest.bin.loci, 0o755) }],
  // Only native modules stay outside the bundle: one file loads faster than a tree of packages.
  ssr: {
    noExternal: true,
    external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'out/cli',
    minify: true,
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      input: Object.fromEntries(entries),
      output: {
        entryFileNames: '[name].js',
        chunkFileNames: 'chunks/[name]-[hash].js',
        // Left alone, these become forty small files, and finding each costs a start more than reading it.
        codeSplitting: { groups: [{ name: 'shared', test: /src[\\/]shared[\\/]/ }] },
      },
    },
  },
});
