import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

/** The licences of what a bundle holds ship beside it. */
const license = { fileName: 'licenses.md' };

export default defineConfig({
  main: { build: { license } },
  // A sandboxed preload cannot be an ES module.
  preload: { build: { rolldownOptions: { output: { format: 'cjs', entryFileNames: '[name].cjs' } } } },
  renderer: {
    plugins: [react()],
    worker: { format: 'es' },
    // The content security policy allows no data: fonts or scripts, so nothing is inlined.
    build: { license, minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1500 },
  },
});
