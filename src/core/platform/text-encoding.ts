/** Bytes to text and back, for every file of the person's that Loci reads. */
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const BOM = '\uFEFF';
const SAMPLE_LENGTH = 300;
const OPENING_LENGTH = 32;

/**
 * The least confidence at which each answer is believed. The Latin code pages are absent: they are scored by
 * their language, so English prose in UTF-8 would pass for one.
 */
const BELIEVED: Record<string, number> = {
  'UTF-8': 10,
  'UTF-16LE': 80,
  'UTF-16BE': 80,
  'windows-1251': 30,
  Shift_JIS: 100,
  GB18030: 100,
  Big5: 100,
  'EUC-JP': 100,
  'EUC-KR': 100,
};

/** The opening and the bytes beyond ASCII. The rest tells nothing, and costs the detector a second a megabyte. */
function sampleOf(chunks: Iterable<Buffer>): Buffer {
  let sample = '';
  for (const chunk of chunks) {
    const telling = sample
      ? /[\x80-\xFF]+[^]?/g
      : new RegExp(`^[^]{1,${OPENING_LENGTH}}[\x80-\xFF]*[^]?|[\x80-\xFF]+[^]?`, 'g');
    for (const [bytes] of chunk.toString('latin1').matchAll(telling))
      if ((sample += bytes).length >= SAMPLE_LENGTH)
        return Buffer.from(sample.slice(0, SAMPLE_LENGTH), 'latin1');
  }
  return Buffer.from(sample, 'latin1');
}

export const detectEncoding = (chunks: Iterable<Buffer>): string =>
  analyse(sampleOf(chunks)).find(({ name, confidence }) => confidence >= (BELIEVED[name] ?? Infinity))
    ?.name ?? 'windows-1252';

/** How a text was saved. */
export interface Saved {
  encoding: string;
  hasBom: boolean;
}

export function decodeText(bytes: Buffer): Saved & { text: string } {
  const encoding = detectEncoding([bytes]);
  const text = iconv.decode(bytes, encoding, { stripBOM: false });
  const hasBom = text.startsWith(BOM);
  return { text: hasBom ? text.slice(1) : text, encoding, hasBom };
}

/** A character that the encoding lacks becomes `?`. */
export const encodeText = (text: string, { encoding, hasBom }: Saved): Buffer =>
  Buffer.from(iconv.encode(hasBom ? BOM + text : text, encoding, { addBOM: false }));

export function* decodeChunks(chunks: Iterable<Buffer>, encoding: string): Generator<string> {
  const decoder = iconv.getDecoder(encoding);
  for (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}
