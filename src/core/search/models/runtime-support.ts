import { release } from 'node:os';

/** That of macOS 14. */
const FIRST_DARWIN = 23;

/** ONNX Runtime has no build for Intel Macs or for macOS 13. */
export const isUnsupportedMac = (
  { platform, arch }: Pick<NodeJS.Process, 'platform' | 'arch'> = process,
  kernel = release(),
): boolean => platform === 'darwin' && (arch === 'x64' || parseInt(kernel) < FIRST_DARWIN);
