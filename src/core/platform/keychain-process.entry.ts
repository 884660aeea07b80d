import { accessEntry } from './keychain-entry';
import { answerCalls } from './rpc';

process.on(
  'message',
  answerCalls({ accessEntry }, (reply) => process.connected && process.send?.(reply)),
);
// An exit would wait for the thread that waits for the keychain.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
