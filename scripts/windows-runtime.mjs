import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const RUNTIME_LIBRARY = /\b(?:vcruntime|msvcp)\d+\w*\.dll/gi;

/**
 * Puts the Visual C++ runtime, which a new Windows lacks, beside each native module that imports it. Node has
 * Windows look in the module's folder, and not in the executable's.
 * @param {string} modules A `node_modules` folder.
 * @param {string} source A folder with Microsoft's redistributable libraries.
 */
export function addVisualCppRuntime(modules, source = join(process.env.SystemRoot ?? '', 'System32')) {
  const binaries = readdirSync(modules, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(node|dll)$/i.test(path))
    .map((path) => join(modules, path));
  // It grows, since the runtime's libraries import each other.
  for (const binary of binaries) {
    for (const imported of readFileSync(binary, 'latin1').match(RUNTIME_LIBRARY) ?? []) {
      const name = imported.toLowerCase();
      const [from, to] = [join(source, name), join(dirname(binary), name)];
      if (existsSync(to)) continue;
      if (!existsSync(from))
        throw new Error(`${from} is missing. Install the Microsoft Visual C++ Redistributable.`);
      copyFileSync(from, to);
      binaries.push(to);
    }
  }
}
