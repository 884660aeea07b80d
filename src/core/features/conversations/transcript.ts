/** Gathers a transcript's lines into drafts, each small enough to be written in a moment. */
import { join } from 'node:path';
import { parseInstant } from '../../../shared/values';
import { readIfThere } from '../../platform/git-config';
import type { ConversationDraft } from './draft';
import { readLine } from './transcript-lines';

const DRAFT_TURNS = 200;
const DRAFT_LENGTH = 500_000;
const UUID_V7 = /\b[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[\da-f]{4}-[\da-f]{12}\b/g;
const SEARCHED_OUTPUT_LENGTH = 2_000;

/** `values` are the parsed lines of the file at `path`. */
export function* transcriptDrafts(path: string, values: Iterable<unknown>): Generator<ConversationDraft> {
  let draft: ConversationDraft | undefined;
  let title: ConversationDraft['title'];
  let at: string | undefined;
  let length = 0;
  for (const value of values) {
    const line = readLine(value);
    if (!line) continue;
    if (line.isSubagent) return;
    const { client, session, folder, said, toolOutput } = line;
    if (client && session && session !== draft?.session) {
      if (draft) yield { ...draft, title };
      if (draft) title = undefined;
      draft = { client, session, turns: [], mentioned: [] };
      // Gemini CLI names the folder beside its transcripts, and not in them.
      if (client === 'Gemini CLI')
        draft.folder = readIfThere(join(path, '../../.project_root')).trim() || undefined;
    }
    if (line.title && (line.title.isChosen || !title?.isChosen)) title = line.title;
    at = parseInstant(line.at ?? '') ?? at;
    if (!draft || !at) continue;
    if (folder && !draft.folder) Object.assign(draft, { folder, repository: line.repository });
    for (const id of JSON.stringify(toolOutput ?? '')
      .slice(0, SEARCHED_OUTPUT_LENGTH)
      .match(UUID_V7) ?? [])
      draft.mentioned.push({ id, at });
    if (!said) continue;
    length += said.text.length;
    if (
      draft.turns.push({ ...said, at, folders: folder ? [folder] : [] }) < DRAFT_TURNS &&
      length < DRAFT_LENGTH
    )
      continue;
    yield { ...draft, title };
    draft = { ...draft, turns: [], mentioned: [] };
    length = 0;
  }
  if (draft) yield { ...draft, title };
}
