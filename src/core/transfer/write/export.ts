import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Call } from '../../call';
import { expandPath } from '../../environment';
import { toFileError } from '../file-errors';
import { newSpool } from '../spool';
import { lociJson } from './json';
import { Selection } from './selection';

export async function exportMemories(
  call: Call,
  input: ParsedInput<'export_memories'>,
): Promise<Output<'export_memories'>> {
  const selection = new Selection(call, input);
  const { id, path } = input.path
    ? { id: null, path: expandPath(input.path, call.environment.variables) }
    : newSpool(call);
  await pipeline(lociJson(selection), createWriteStream(path, { mode: 0o600 })).catch((error: unknown) => {
    throw toFileError(error, path);
  });
  return { format: input.format, ...selection.written, path: id ? null : path, download_id: id };
}
