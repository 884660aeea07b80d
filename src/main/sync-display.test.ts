import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { noticeOf, trayState } from './sync-display';

const AT = '2026-01-02T03:04:05.000Z';
function status(changes = {}) {
  const remote = {
    name: 'own',
    syncing: false,
    last_success_at: AT,
    changes_waiting: 0,
    last_error: null,
    retry_at: null,
    ...changes,
  };
  return { mode: 'replica', conflicts: 0, ...remote, remotes: [remote] };
}
const failed = (code, retry_at = null) => ({
  last_error: { code, message: 'It failed.', remediation: 'Run `loci sync`.' },
  retry_at,
});

test.each([
  [{}, 'synced', 'Up to date'],
  [{ mode: 'local', changes_waiting: 9 }, 'local', 'On this device only'],
  [{ syncing: true }, 'syncing', 'Syncing…'],
  [{ changes_waiting: 1 }, 'waiting', '1 change waiting'],
  [{ last_success_at: null }, 'waiting', 'Not synced yet'],
  [failed('SYNC_OFFLINE'), 'waiting', 'Offline'],
  [failed('SYNC_FAILED'), 'attention', 'Sync needs attention'],
  [{ ...failed('SYNC_QUOTA', AT), conflicts: 1 }, 'attention', 'Sync needs attention'],
  [{ conflicts: 2 }, 'attention', '2 conflicts to resolve'],
])('%j shows as %s', (changes, icon, headline) => {
  expect(trayState(status(changes))).toMatchObject({ icon, headline });
  for (const form of ['', 'Template', 'Template@2x'])
    expect(existsSync(`resources/tray/${icon}${form}.png`)).toBe(true);
});

test('each trouble is announced once, and being offline never', () => {
  const refused = failed('SYNC_TOKEN_REFUSED');
  const history = [
    { conflicts: 1 },
    { conflicts: 2 },
    { conflicts: 2 },
    { conflicts: 1 },
    failed('SYNC_OFFLINE'),
    refused,
    { ...refused, syncing: true },
    refused,
    {},
    refused,
    failed('SYNC_FAILED', AT),
  ].map(status);
  const notices = history.map((now, index) => noticeOf(history[index - 1], now));
  expect(notices.flatMap((notice, index) => (notice ? [[index, notice.opens]] : []))).toEqual([
    [1, 'show_conflicts'],
    [5, 'sync_settings'],
    [9, 'sync_settings'],
  ]);
  expect(notices[5].body).toBe('It failed. Run loci sync.');
});
