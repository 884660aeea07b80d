import type { Run } from '../../shared/operations';
import type { RepairReport } from '../../shared/operations/health';
import { plural } from '../../shared/plural';
import { describeRecovery } from '../../shared/recovery-words';
import type { CommandGroup } from '../command';
import { problemLine } from '../import-text';
import { table, type Result } from '../output';
import { lines, performAnywhere } from './backup';

const MAX_SHOWN_IDS = 20;

async function checkStore(run: Run): Promise<Result> {
  const report = await run('check_health', {});
  const { sound, findings, memories, relationships } = report;
  const rows = findings.flatMap(({ severity, area, message, remediation }) => [
    [severity, area, message],
    ...(remediation ? [['', '', `→ ${remediation}`]] : []),
  ]);
  const verdict = sound
    ? `The store is sound: ${plural(memories ?? 0, 'memory')}, ${plural(relationships ?? 0, 'relationship')}.`
    : 'The store is not sound.';
  const fault = findings.find(({ severity }) => severity === 'error');
  const error = fault && { code: fault.code, message: fault.message, remediation: fault.remediation };
  return { json: { ...report, error }, text: `${table(rows)}\n\n${verdict}`, failed: !sound };
}

async function checkFile(run: Run, path: string): Promise<Result> {
  const { format, total_lines, valid_lines, total_problems, problems } = await run('import_memories', {
    path,
    dry_run: true,
  });
  const isBad = valid_lines < total_lines || problems.some(({ skipped }) => skipped);
  const verdict = `${valid_lines.toLocaleString('en')} of ${plural(total_lines, 'line')} valid (${format}).`;
  const error = isBad
    ? {
        code: 'VALIDATION_FAILED',
        message: verdict,
        remediation: 'Mend those lines, or import the file and Loci skips them.',
      }
    : undefined;
  return {
    json: { format, total_lines, valid_lines, total_problems, problems, error },
    text: lines(
      ...problems.map(problemLine),
      total_problems > problems.length && `and ${total_problems - problems.length} more`,
      verdict,
      error?.remediation,
    ),
    failed: isBad,
  };
}

function describeRepair({ memories, relationships, unlinked, recovery }: RepairReport): string {
  const some = (label: string, ids: string[]): string | false =>
    ids.length > 0 &&
    `${label}: ${ids.slice(0, MAX_SHOWN_IDS).join(', ')}${ids.length > MAX_SHOWN_IDS ? ', … (--json lists all)' : ''}`;
  return lines(
    recovery
      ? lines(
          `The file was damaged, and is set aside as ${recovery.set_aside}`,
          ...describeRecovery(recovery),
          some('Lost', recovery.lost_ids),
          some('Maybe outdated', recovery.outdated_ids),
        )
      : 'The file is intact. Its tables and full-text index were rebuilt.',
    unlinked && `Removed ${plural(unlinked, 'link')} to a missing memory.`,
    `The store holds ${plural(memories, 'memory')} and ${plural(relationships, 'relationship')}.`,
  );
}

export const healthCommands: CommandGroup = {
  register(program) {
    program
      .command('check')
      .description('check the store, or an import file line by line; exits 0 only if it is sound')
      .argument('[file]')
      .action((file: string | undefined) =>
        performAnywhere((run) => (file === undefined ? checkStore(run) : checkFile(run, file))),
      );

    program
      .command('repair')
      .description('rebuild tables and indexes; set a damaged file aside and recover what can be')
      .action(() =>
        performAnywhere(async (run) => {
          const json = await run('repair_store', {});
          return { json, text: describeRepair(json) };
        }),
      );
  },
};
