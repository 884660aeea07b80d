/** Checks that imports between the folders of `src/core` go one way. Lazy imports and types count too. */
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

const CORE = join('src', 'core');
const FEATURES = `storage masking preferences clients access reads undo activity learning code recall review
  explorer conflicts backup sync conversations hooks today workspaces overview transfer folders erasure health restore sample`.split(
  /\s+/,
);
/** A folder may import those before it. The empty name stands for the files of `src/core` itself. */
const ORDER = [
  'platform',
  'kernel',
  'model',
  'search',
  ...FEATURES.map((name) => `features/${name}`),
  '',
  'host',
];
const RELATIVE_IMPORT = /(?:from |import\(|import )'(\.[^']*)'/g;

function folderOf(file: string): string {
  const [layer = '', feature] = dirname(file).split(sep);
  return layer === 'features' ? `features/${feature}` : layer.replace(/^\.$/, '');
}

function faultOf(from: string, to: string): string | undefined {
  if (!ORDER.includes(from)) return `${from} has no place in the order of scripts/lint-imports.ts`;
  if (from === 'search' && to === 'model') return 'search knows documents, and not the model';
  return ORDER.indexOf(to) > ORDER.indexOf(from) ? `${from} may not import ${to || CORE}` : undefined;
}

const faults = readdirSync(CORE, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.test.ts'))
  .flatMap((file) =>
    [...readFileSync(join(CORE, file), 'utf8').matchAll(RELATIVE_IMPORT)].flatMap(([, given = '']) => {
      const target = join(dirname(file), given);
      const fault = target.startsWith('..') ? undefined : faultOf(folderOf(file), folderOf(target));
      return fault ? `${join(CORE, file)}: ${fault} ('${given}')` : [];
    }),
  );
for (const fault of faults) console.error(fault);
process.exitCode = faults.length ? 1 : 0;
