import type { ServerResponse } from 'node:http';
import { readPageFile } from '../core/host/page-files';
import { LociError } from '../shared/errors';

export async function sendPageFile(response: ServerResponse, path: string): Promise<void> {
  const file = await readPageFile(path);
  if (!file) {
    throw new LociError({
      code: 'STORAGE_NOT_FOUND',
      message: 'There is no such page.',
      remediation: 'Open the URL that `loci serve` printed.',
    });
  }
  response.writeHead(200, { 'Content-Type': file.type }).end(file.body);
}
