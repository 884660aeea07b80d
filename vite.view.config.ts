import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';

/** An MCP App is one page that can load nothing, so its script and styles go inside it. */
const onePage: Plugin = {
  name: 'one-page',
  enforce: 'post',
  // Last, since the list of licences is made from the files that this takes away.
  generateBundle: {
    order: 'post',
    handler(_options, bundle) {
      const take = (fileName: string): string => {
        const file = bundle[fileName];
        if (!file) return this.error(`The view's bundle has no ${fileName}.`);
        delete bundle[fileName];
        return file.type === 'chunk' ? file.code : file.source.toString();
      };
      const script = take('view.js').replace(/<(?=\/?script|!--)/gi, '\\x3C');
      const source = `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>Loci</title><style>${take('view.css')}</style></head><body><div id="root"></div><script>${script}</script></body></html>`;
      this.emitFile({ type: 'asset', fileName: 'view.html', source });
    },
  },
};

export default defineConfig({
  plugins: [react(), onePage],
  // The window's hooks and components reach the store through the host of the conversation.
  resolve: { alias: { './bridge': resolve('src/renderer/view/host-bridge.ts') } },
  define: { 'process.env.NODE_ENV': '"production"' },
  build: {
    // Beside the helper, so that every package which has that has the view.
    outDir: 'out/cli',
    emptyOutDir: false,
    license: { fileName: 'view-licenses.md' },
    lib: {
      entry: 'src/renderer/view/main.tsx',
      formats: ['iife'],
      name: 'view',
      fileName: () => 'view.js',
      cssFileName: 'view',
    },
  },
});
