import { LociError } from '../../shared/errors';
import { plural } from '../../shared/plural';
import { describeBytes } from '../../shared/recovery-words';
import { run } from '../api/client';
import { toast } from '../app/toasts';
import { confirm } from '../kit';

/** The system's own dialog has asked about a file that exists. */
export async function backUpNow(file?: string, overwrite = !!window.lociDesktop): Promise<void> {
  try {
    const { memories, bytes } = await run('create_backup', { file, overwrite });
    toast(`Backed up ${plural(memories, 'memory')}`, { detail: `${describeBytes(bytes)}, verified` });
  } catch (error) {
    if (!(error instanceof LociError && error.context?.parameter === 'overwrite')) throw error;
    const description = `${error.message} What it holds will be lost.`;
    if (await confirm({ title: `Replace ${file}?`, description, action: 'Replace', danger: true }))
      await backUpNow(file, true);
  }
}
