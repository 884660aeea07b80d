import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

export default defineConfig({
  main: {},
  // A sandboxed preload cannot be an ES module.
  preload: { build: { rolldownOptions: { output: { format: 'cjs', entryFileNames: '[name].cjs' } } } },
  renderer: {
    plugins: [react()],
    worker: { format: 'es' },
    // The content security policy allows no data: fonts or scripts, so nothing is inlined.
    build: { minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1500 },
  },
});
