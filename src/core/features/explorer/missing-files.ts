/** The memories on the map whose file has moved or is gone, in the checkout that a client last used. */
import type { MemoryContext } from '../../../shared/memory';
import type { Outdated } from '../../../shared/outdated';
import type { Call } from '../../kernel/call';
import { clause } from '../../platform/db/sql';
import { logFailure } from '../../platform/log';
import { defineService } from '../../platform/services';
import { codeDoubt } from '../code/code-doubt';
import { lastCheckout } from '../code/last-checkout';
import { repositoryOf, type Repository } from '../code/repository';
import { selectTuples } from './rows';

type Written = [id: string, workspace: string, context: MemoryContext, device: string];

interface Check {
  /** What was asked, and of which commit. */
  question: string;
  found: Map<string, Outdated>;
  done: Promise<true>;
}

/** By workspace. The map asks after every change to the store, and git is asked only when the question is new. */
const checks = defineService(() => new Map<string, Check>());

function checkOf(call: Call, workspace: string, repository: Repository, written: readonly Written[]): Check {
  const filesOf = ([, , context]: Written): string[] => context.files_involved ?? [];
  const missing = new Set(
    [...new Set(written.flatMap(filesOf))].filter((given) => !repository.has(repository.inside(given) ?? '')),
  );
  const suspects = written.filter((memory) => filesOf(memory).some((file) => missing.has(file)));
  const question = JSON.stringify([repository.commit, repository.branch, [...missing], suspects]);
  const all = checks(call.store);
  const held = all.get(workspace);
  if (held?.question === question) return held;

  const found = new Map<string, Outdated>();
  async function ask(): Promise<true> {
    for (const [id, , context, device] of suspects) {
      const doubt = await codeDoubt(repository, context, device === call.environment.deviceName).catch(
        (error: unknown) => logFailure('reading a repository', error),
      );
      // The map is of no one branch.
      if (doubt?.file) found.set(id, doubt);
      if (all.get(workspace)?.found !== found) break;
    }
    return true;
  }
  const check = { question, found, done: ask() };
  all.set(workspace, check);
  return check;
}

/** `among` is a condition on the memories. With `isLate`, git has more to say. */
export async function findMissingFiles(
  call: Call,
  among: string,
): Promise<{ found: Map<string, Outdated>; isLate: boolean }> {
  const written = selectTuples<Written>(
    call.store.db,
    "id, workspace, fields -> '$.context', fields ->> '$.created_by.device'",
    clause(
      `memories WHERE ${among} AND workspace NOT NULL AND instr(fields, '"files_involved"') AND type NOT IN ('directive', 'preference')`,
    ),
  ).filter(([, , context]) => context?.files_involved?.length);
  const answers = await Promise.all(
    [...new Set(written.map(([, workspace]) => workspace))].map(async (workspace) => {
      const folder = lastCheckout(call.store, workspace)?.folder;
      const repository = repositoryOf({ ...call, caller: { ...call.caller, folder } });
      if (!repository) return { found: [], isLate: false };
      const own = written.filter((memory) => memory[1] === workspace);
      const { found, done } = checkOf(call, workspace, repository, own);
      return { found, isLate: !(await repository.inTime(done)) };
    }),
  );
  return {
    found: new Map(answers.flatMap(({ found }) => [...found])),
    isLate: answers.some(({ isLate }) => isLate),
  };
}
