import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { builtFile } from '../core/built-files';
import { LociError } from '../shared/errors';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** One name and no folders, so that no path can lead outside the built page. */
const FILE = /^\/((?:assets\/)?\w[\w.-]*)$/;

/** Sends a file of the built renderer. These hold no user data. */
export async function sendPageFile(response: ServerResponse, path: string): Promise<void> {
  const name = FILE.exec(path)?.[1];
  const body = name && (await readFile(builtFile('renderer', name)).catch(() => undefined));
  if (!body) {
    throw new LociError({
      code: 'STORAGE_NOT_FOUND',
      message: 'There is no such page.',
      remediation: 'Open the URL that `loci serve` printed.',
    });
  }
  response
    .writeHead(200, { 'Content-Type': CONTENT_TYPES[extname(name)] ?? 'application/octet-stream' })
    .end(body);
}
