import { expect, test } from 'vitest';
import { isUnsupportedMac } from './runtime-support';

test.each([
  ['darwin', 'arm64', '22.6.0', true],
  ['darwin', 'arm64', '23.0.0', false],
  ['darwin', 'x64', '24.1.0', true],
  ['linux', 'x64', '6.1.0', false],
] as const)('whether %s on %s with kernel %s goes without models', (platform, arch, kernel, lacks) => {
  expect(isUnsupportedMac({ platform, arch }, kernel)).toBe(lacks);
});
