/** Memory text is untrusted. HTML in it stays text, no image is loaded, and only web and mail links open. */
import { Image } from 'lucide-react';
import { createContext, memo, use, type ReactNode } from 'react';
import Markdown, { type Components, type Options } from 'react-markdown';
import rehypeHighlight from 'rehype-highlight';
import remarkGfm from 'remark-gfm';
import { WIKI_LINK } from '../../shared/wiki-links';
import { Boundary } from '../app/boundary';
import { isSafeToParse } from './markdown-limits';
import './preview.css';

interface MarkdownNode {
  type: string;
  value?: string;
  children?: MarkdownNode[];
  data?: object;
}

function splitAtLinks(value: string): MarkdownNode[] {
  const parts: (string | undefined)[] = value.split(WIKI_LINK);
  return parts.flatMap((part = '', index): MarkdownNode[] => {
    if (index % 3 === 0) return [{ type: 'text', value: part }];
    if (index % 3 === 2) return [];
    const children = [{ type: 'text', value: parts[index + 1] ?? part }];
    return [{ type: 'wikiLink', children, data: { hName: 'button', hProperties: { value: part.trim() } } }];
  });
}

function markWikiLinks(node: MarkdownNode): void {
  if (!node.children || node.type === 'link' || node.type === 'linkReference') return;
  node.children.forEach(markWikiLinks);
  node.children = node.children.flatMap((child) =>
    child.type === 'text' ? splitAtLinks(child.value ?? '') : child,
  );
}

interface WikiLinkHandlers {
  open: (text: string) => void;
  isMissing: (text: string) => boolean;
}

const WikiLinks = createContext<WikiLinkHandlers | undefined>(undefined);

function WikiLink({ value, children }: { value?: unknown; children?: ReactNode }): ReactNode {
  const links = use(WikiLinks);
  const text = String(value);
  if (!links) return children;
  return (
    <a
      href="#"
      data-missing={links.isMissing(text)}
      onClick={(event) => {
        event.preventDefault();
        links.open(text);
      }}
    >
      {children}
    </a>
  );
}

function OutsideLink({ href, children }: { href?: string | undefined; children?: ReactNode }): ReactNode {
  if (!href) return children;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

const COMPONENTS: Components = {
  a: OutsideLink,
  button: WikiLink,
  img: ({ src, alt }) => (
    <OutsideLink href={src}>
      <span className="markdown-image">
        <Image /> {alt || 'Image'}
      </span>
    </OutsideLink>
  ),
  input: ({ checked = false }) => (
    <input type="checkbox" checked={checked} disabled aria-label={checked ? 'Done' : 'To do'} />
  ),
  pre: ({ children }) => <pre tabIndex={0}>{children}</pre>,
  table: ({ children }) => <table tabIndex={0}>{children}</table>,
};

const OPTIONS: Options = {
  components: COMPONENTS,
  remarkPlugins: [remarkGfm, () => markWikiLinks],
  rehypePlugins: [rehypeHighlight],
  urlTransform: (url) => (/^(?:https?:\/\/|mailto:)/i.test(url) ? url : undefined),
};

const Rendered = memo(function Rendered({ content }: { content: string }): ReactNode {
  const plain = <pre tabIndex={0}>{content}</pre>;
  if (!isSafeToParse(content)) return plain;
  return (
    <Boundary fallback={plain}>
      <Markdown {...OPTIONS}>{content}</Markdown>
    </Boundary>
  );
});

/** Without `links`, a `[[link]]` is plain words. */
export function MemoryMarkdown({ content, links }: { content: string; links?: WikiLinkHandlers }): ReactNode {
  return (
    <WikiLinks value={links}>
      <Rendered content={content} />
    </WikiLinks>
  );
}
