import type { Input } from '../../shared/operations';
import { describeAudience } from '../../shared/scopes';
import { run } from '../api/client';
import { openMemory } from '../app/navigation';
import { toast } from '../app/toasts';
import { newChangeset } from '../undo/undo';

/** Stores what was said as a memory, and offers to open it or to take it back. */
export async function rememberPassage(input: Input<'remember_passage'>): Promise<void> {
  const change = newChangeset();
  const { memory, created } = await change.run('remember_passage', input);
  // A conversation never reaches a team, and a memory of it may.
  const reading = { memory_id: memory.id, include_relationships: false, count_use: false };
  const { shared_with: teams = [] } = await run('get_memory', reading);
  async function undo(): Promise<void> {
    await change.undo();
    // That a proposal is settled is this device's own state, which no changeset holds.
    if (input.proposal_id) await run('dismiss_proposal', { proposal_id: input.proposal_id, undo: true });
  }
  toast(created ? 'Stored as a memory' : 'That is a memory already', {
    detail: teams.length > 0 ? describeAudience(teams) : memory.title,
    action: { label: 'Open', run: () => openMemory(memory.id) },
    ...(created ? { undo } : { tone: 'info' }),
  });
}
