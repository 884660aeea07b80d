import { describeBriefed } from '../../../shared/briefed-words';
import { LociError, type Failure } from '../../../shared/errors';
import type { Output } from '../../../shared/operations';
import type { Finding } from '../../../shared/operations/health';
import type { SyncStatus } from '../../../shared/operations/sync';
import { plural } from '../../../shared/plural';
import { LOST_STORE, remedyForLostStore } from '../../../shared/recovery-words';
import { summarizeSync } from '../../../shared/sync-summary';
import { DAY_MS } from '../../../shared/time';
import { faultOfBackup } from '../backup/backup-file';
import { currentBackup, isEmpty, storeAgeMs } from '../backup/due';
import { listBackups, soundBackups } from '../storage/backup-folder';
import type { Call } from '../../kernel/call';
import { damagedFile } from '../../platform/db/storage-errors';
import { backupOfLostStore } from '../storage/lost-store';
import { needsScrub } from '../storage/scrub';
import { countWrongRows, danglingLinks } from './derived';
import { isStoreDamaged } from './integrity';

type Report = Output<'check_health'>;
type Area = Finding['area'];
type Fault = Pick<Failure, 'message' | 'remediation'> & Partial<Failure>;

const OVERDUE_MS = 2 * DAY_MS;
const REPAIR = 'Run `loci repair`.';
const BACK_UP = 'Run `loci backup`. If that fails, it says why.';

const ok = (area: Area, message: string): Finding => ({
  area,
  severity: 'ok',
  message,
  remediation: null,
  action: null,
});

const warning = (area: Area, { message, remediation }: Fault, action: Finding['action'] = null): Finding => ({
  area,
  severity: 'warning',
  message,
  remediation,
  action,
});

const hint = (area: Area, message: string, action: Finding['action']): Finding => ({
  ...ok(area, message),
  severity: 'info',
  action,
});

const error = (area: Area, fault: Fault, action?: Finding['action']): Finding => ({
  ...warning(area, fault, action),
  severity: 'error',
  code: fault.code ?? 'STORAGE_CORRUPTION',
});

const orElse = (findings: (Finding | false | 0 | null | undefined)[], allIsWell: Finding): Finding[] => {
  const found = findings.filter((one) => !!one);
  return found.length ? found : [allIsWell];
};

function faultOfFile(call: Call): Finding | undefined {
  try {
    if (isStoreDamaged(call)) return error('integrity', damagedFile(call.environment.databasePath), 'repair');
    // Taking the write lock shows a file that can only be read.
    call.store.db.write(() => {});
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof LociError)) throw thrown;
    return error('integrity', thrown);
  }
}

function checkDerived({ store: { db } }: Call): Finding[] {
  const wrong = countWrongRows(db);
  const dangling = danglingLinks(db).length;
  const links = {
    message: `${plural(dangling, 'relationship')} ${dangling === 1 ? 'leads' : 'lead'} to a memory that is not here.`,
    remediation: 'Sync, or restore a backup, to bring the memory. Otherwise `loci repair` removes them.',
  };
  return [
    wrong
      ? error(
          'integrity',
          {
            message: `The tables disagree with the records in ${plural(wrong, 'place')}.`,
            remediation: REPAIR,
          },
          'repair',
        )
      : ok('integrity', 'The file and every text in it are intact.'),
    dangling
      ? warning('relationships', links, 'repair')
      : ok('relationships', 'Every relationship has both of its ends.'),
    needsScrub(db)
      ? warning(
          'erasure',
          {
            message: 'Traces of memories that were deleted permanently remain in the files.',
            remediation: 'Close any database tool, free some disk space, and run `loci repair`.',
          },
          'repair',
        )
      : ok('erasure', 'No erasure is waiting to be wiped.'),
  ];
}

function checkIndexes({
  status,
  summary,
  problem,
  memories,
  full_text_indexed,
}: Output<'get_index_status'>): Finding[] {
  if (status === 'missing' || full_text_indexed !== memories)
    return [
      error(
        'indexes',
        {
          message: 'The full-text index does not match the memories, so search may miss some.',
          remediation: REPAIR,
        },
        'repair',
      ),
    ];
  if (problem) return [warning('indexes', problem)];
  const remediation = 'Leave the app open, or run `loci index`.';
  return [
    status === 'stale' ? warning('indexes', { message: summary, remediation }) : ok('indexes', summary),
  ];
}

function checkSync(status: SyncStatus): Finding[] {
  const { last_error, conflicts, warnings } = status;
  return orElse(
    [
      last_error && warning('sync', last_error, 'sync'),
      ...warnings.map((message) =>
        warning('sync', { message, remediation: 'See Settings → Sync, or `loci status`.' }, 'sync'),
      ),
      conflicts &&
        warning(
          'sync',
          {
            message: `${plural(conflicts, 'memory')} with edits that overlap.`,
            remediation: 'Choose a text under Conflicts, or see `loci conflicts`.',
          },
          'conflicts',
        ),
    ],
    ok('sync', `${summarizeSync(status).text}.`),
  );
}

function checkBackups(call: Call, isOpen: boolean): Finding[] {
  const { databasePath } = call.environment;
  const backups = soundBackups(databasePath);
  const [newest] = backups;
  const fault = newest && faultOfBackup(newest.file, databasePath);
  const quarantined = listBackups(databasePath).length - backups.length;
  const store = isOpen ? call.store : undefined;
  const ageMs = store && (newest ? store.nowMs() - Date.parse(newest.created_at) : storeAgeMs(store));
  const isOverdue = store && (ageMs ?? 0) > OVERDUE_MS && !isEmpty(store) && !currentBackup(store);
  const lost = store && backupOfLostStore(store.db);
  const aside = quarantined ? ` ${plural(quarantined, 'damaged file')} set aside.` : '';
  const kept = `${plural(backups.length, 'backup')}, and the newest is verified.`;
  return orElse(
    [
      fault &&
        warning(
          'backups',
          { message: 'The newest backup is damaged, or cannot be read.', remediation: BACK_UP },
          'backup',
        ),
      isOverdue &&
        warning(
          'backups',
          {
            message: newest
              ? `The newest backup is ${plural(Math.floor((ageMs ?? 0) / DAY_MS), 'day')} old.`
              : 'There is no backup.',
            remediation: BACK_UP,
          },
          'backup',
        ),
      lost &&
        warning('backups', { message: LOST_STORE, remediation: remedyForLostStore(lost.file) }, 'backups'),
    ],
    newest
      ? ok('backups', kept + aside)
      : hint('backups', `No backup yet.${aside}`, isOpen ? 'backup' : null),
  );
}

function checkClients({ clients }: Output<'list_clients'>): Finding[] {
  const connected = clients.filter(({ state }) => state === 'connected').map(({ name }) => name);
  const briefed = clients.flatMap((client) => {
    const when = client.state === 'connected' && describeBriefed(client);
    if (!when) return [];
    const message = `${client.name}: ${when}.`;
    return client.last_briefed_at
      ? ok('clients', message)
      : hint(
          'clients',
          `${message} If you have started a conversation since connecting, its hooks do not run.`,
          'clients',
        );
  });
  const states = orElse(
    clients.map(({ problem }) => problem && warning('clients', problem, 'clients')),
    connected.length
      ? ok('clients', `Connected: ${connected.join(', ')}.`)
      : hint('clients', 'No AI client that Loci knows is connected.', 'clients'),
  );
  return [...states, ...briefed];
}

type StoreReport = Pick<Report, 'memories' | 'relationships' | 'index_status' | 'sync_status' | 'findings'>;

async function checkStore(call: Call): Promise<StoreReport> {
  const fault = faultOfFile(call);
  if (fault)
    return {
      memories: null,
      relationships: null,
      index_status: 'missing',
      sync_status: null,
      findings: [fault],
    };
  const { memories, relationships } = await call.run('get_status', {});
  const index = await call.run('get_index_status', {});
  const sync = await call.run('get_sync_status', {});
  const findings = [...checkDerived(call), ...checkIndexes(index), ...checkSync(sync)];
  const sync_status = summarizeSync(sync).state;
  return { memories, relationships, index_status: index.status, sync_status, findings };
}

export async function checkHealth(call: Call): Promise<Report> {
  const store = await checkStore(call);
  const findings = [
    ...store.findings,
    ...checkBackups(call, store.memories !== null),
    ...checkClients(await call.run('list_clients', {})),
  ];
  return {
    sound: findings.every(({ severity }) => severity !== 'error'),
    ...store,
    last_backup: soundBackups(call.environment.databasePath)[0]?.created_at ?? null,
    findings,
    recommendations: [...new Set(findings.flatMap(({ remediation }) => remediation ?? []))],
  };
}
