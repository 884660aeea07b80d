import type { ReactNode } from 'react';
import { wikiLinksIn } from '../../shared/wiki-links';
import { useQuery } from '../api/use-query';
import { attempt } from '../app/toasts';
import { Callout } from '../kit';
import type { Draft } from './draft';
import { MemoryMarkdown } from './markdown';
import { MAX_MARKDOWN_LENGTH } from './markdown-limits';
import { openWikiLink } from './open-wiki-link';

export function Preview({ draft, content }: { draft: Draft; content: string }): ReactNode {
  const shown = content.slice(0, MAX_MARKDOWN_LENGTH);
  const texts = wikiLinksIn(shown);
  const { data } = useQuery(
    'resolve_wiki_links',
    texts.length > 0 ? { memory_id: draft.memoryId, texts } : null,
    { refresh: 'records' },
  );
  const links = {
    open: (text: string) => attempt(() => openWikiLink(draft, text)),
    isMissing: (text: string) => data?.wiki_links.every((link) => link.text !== text) ?? false,
  };
  return (
    <div className="markdown" role="document" aria-label="Preview" dir="auto">
      {shown.trim() ? (
        <MemoryMarkdown content={shown} links={links} />
      ) : (
        <p className="muted">Nothing to preview.</p>
      )}

      {shown !== content && (
        <Callout>
          The preview stops at {MAX_MARKDOWN_LENGTH.toLocaleString('en')} characters. The editor shows the
          whole text.
        </Callout>
      )}
    </div>
  );
}
