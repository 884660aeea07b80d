import { execFile } from 'node:child_process';
import { builtFile } from '../../core/platform/built-files';
import { isUnsupportedMac } from '../../core/search/models/runtime-support';
import { CheckFailed, type Check } from './check';

/** In a process of its own, as helpers do, where a crash is one line of the report. */
const load = (name: string, signal: AbortSignal): Promise<string> =>
  new Promise((resolve, reject) => {
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', ORT_DISABLE_TELEMETRY: '1' };
    execFile(
      process.execPath,
      [builtFile('cli', 'load-module.js'), name],
      { env, signal },
      (error, stdout) =>
        error
          ? reject(new CheckFailed(stdout.trim() || `It ended with ${error.signal ?? error.code}.`))
          : resolve('loads'),
    );
  });

export function nativeChecks(): Check[] {
  return [
    ['libSQL', (signal) => load('libsql', signal)],
    ['keyring', (signal) => load('@napi-rs/keyring', signal)],
    [
      'ONNX Runtime',
      async (signal) =>
        isUnsupportedMac()
          ? 'has no build for this Mac, which recalls by full text'
          : load('onnxruntime-node', signal),
    ],
  ];
}
