/** Finds the credentials in what is imported, and masks them where a team would get them. */
import type { ImportReport } from '../../../../shared/operations/transfer';
import { maskCredentialsIn } from '../../masking/mask';
import type { LinkDraft, MemoryDraft, Place } from '../draft';

const MAX_LISTED = 200;

export class Credentials {
  readonly report: ImportReport['credentials'] = { found: 0, masked: 0, places: [] };

  /** `choice` is the person's. Without one, they are masked in a scope that syncs to a team. */
  constructor(private readonly choice: boolean | undefined) {}

  checkMemory(draft: MemoryDraft, place: Place, isForTeam: boolean): void {
    const { text, properties, history } = draft;
    const { meta, context, tags, entities, source, entity_type } = properties;
    const kinds: string[] = [];
    // In a list, so that no field's own name is taken for that of a secret.
    const masked = maskCredentialsIn(
      [text.title, text.content, text.summary, meta, context, tags, entities, source, entity_type] as const,
      kinds,
    );
    const earlier = history?.map((revision) => {
      const [title, content, summary] = maskCredentialsIn(
        [revision.title, revision.content, revision.summary] as const,
        kinds,
      );
      return { ...revision, title, content, summary };
    });
    if (!this.note(kinds, place, isForTeam)) return;
    const [title, content, summary, ...others] = masked;
    draft.text = { title, content, summary };
    const names = ['meta', 'context', 'tags', 'entities', 'source', 'entity_type'];
    Object.assign(
      properties,
      Object.fromEntries(names.flatMap((name, at) => (others[at] ? [[name, others[at]]] : []))),
    );
    if (earlier) draft.history = earlier;
  }

  /** An entity's name is masked as it was in the entity, so that the two still meet. */
  checkLink(draft: LinkDraft, place: Place, isForTeam: boolean): void {
    const kinds: string[] = [];
    const ends = [draft.from, draft.to].filter(({ by }) => by === 'entity');
    const [properties, type, names] = maskCredentialsIn(
      [draft.properties, draft.type, ends.map(({ value }) => value)] as const,
      kinds,
    );
    if (!this.note(kinds, place, isForTeam)) return;
    Object.assign(draft, { properties, type });
    ends.forEach((end, at) => (end.value = names[at] as string));
  }

  /** Returns whether they are to be masked. */
  private note(kinds: readonly string[], place: Place, isForTeam: boolean): boolean {
    if (kinds.length === 0) return false;
    const { report } = this;
    const masked = this.choice ?? isForTeam;
    report.found += kinds.length;
    if (masked) report.masked += kinds.length;
    if (report.places.length < MAX_LISTED)
      report.places.push({ ...place, kinds: [...new Set(kinds)], masked });
    return masked;
  }
}
