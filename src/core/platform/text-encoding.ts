/** Bytes to text and back, for every file of the person's that Loci reads. */
import iconv from 'iconv-lite';
import { chardet } from 'jschardet';

const BOM = '\uFEFF';
/** How much of a file decides its encoding. */
export const DECIDING_BYTES = 8 * 1024 ** 2;

/** Of the one-byte code pages only the Western one: in a short text, the others pass for each other. */
const DETECTION = {
  includeEncodings:
    'ascii utf-8 utf-8-sig utf-16 utf-16-le utf-16-be cp1252 cp932 euc-jp gb18030 big5 cp949'.split(' '),
  noMatchEncoding: 'utf-8',
  maxBytes: DECIDING_BYTES,
};

/** By the name under which iconv writes it as it was. ASCII is UTF-8, so that an edit may add any letter. */
export function detectEncoding(bytes: Buffer): string {
  const name = chardet.detect(bytes, DETECTION).encoding ?? 'ascii';
  if (name === 'UTF-16') return bytes[0] === 0xfe ? 'UTF-16BE' : 'UTF-16LE';
  return /^(ascii|utf-8)/i.test(name) ? 'UTF-8' : name;
}

/** Any bytes read as something in a code page, UTF-8 with a damaged one too. */
export const isGuess = (encoding: string): boolean => !/^UTF/i.test(encoding);

export const warningOfEncoding = (encoding: string): string | undefined =>
  isGuess(encoding)
    ? `The file is not UTF-8, and was read as ${encoding}. If letters look wrong, save it as UTF-8 and have Loci read it again.`
    : undefined;

export const warningOfDamage = (text: string): string | undefined =>
  text.includes('\uFFFD') ? 'Some characters of the file are damaged, and show as \uFFFD.' : undefined;

/** How a text was saved. */
export interface Saved {
  encoding: string;
  hasBom: boolean;
}

export function decodeText(bytes: Buffer): Saved & { text: string } {
  const encoding = detectEncoding(bytes);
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
