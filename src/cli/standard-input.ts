import { LociError } from '../shared/errors';
import { MAX_REQUEST_BYTES } from '../shared/limits';
import { showEvent } from './output';

/** All of it. It stops reading at the limit, so a pipe of any size is refused at once. */
export async function readStandardInput(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((bytes += chunk.length) <= MAX_REQUEST_BYTES) continue;
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `Standard input is over the limit of ${MAX_REQUEST_BYTES / 2 ** 20} MB.`,
      remediation:
        'Split it into parts, or take in a file of many memories with `loci import`. Nothing was changed.',
    });
  }
  return Buffer.concat(chunks);
}

export async function readPipedText(): Promise<string> {
  const bytes = await readStandardInput();
  const { decodeText, warningOfDamage, warningOfEncoding } = await import('../core/platform/text-encoding');
  const { text, encoding } = decodeText(bytes);
  const warning = warningOfEncoding(encoding) ?? warningOfDamage(text);
  if (warning) showEvent({ type: 'notice', text: warning });
  return text;
}
