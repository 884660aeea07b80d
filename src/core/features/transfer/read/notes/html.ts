/** The notes that apps export as HTML, as Markdown. */
import { NodeHtmlMarkdown } from 'node-html-markdown';
import { parse, type HTMLElement } from 'node-html-parser';

const converter = new NodeHtmlMarkdown({ bulletMarker: '-', useInlineLinks: true, keepDataImages: false });

export const htmlToMarkdown = (html: string): string => converter.translate(html);

const oneLine = (text = ''): string => text.replace(/\s+/g, ' ').trim();

function propertyValue(cell: HTMLElement | null): string {
  const choices = cell?.querySelectorAll('.selected-value') ?? [];
  if (choices.length) return choices.map(({ text }) => oneLine(text)).join(', ');
  if (cell?.querySelector('.checkbox')) return cell.querySelector('.checkbox-on') ? 'Yes' : 'No';
  return oneLine(cell?.querySelector('a') ? htmlToMarkdown(cell.innerHTML) : cell?.text);
}

/** The page as Notion's Markdown export has it. */
export function notionHtmlToMarkdown(html: string): string {
  const page = parse(html);
  const body = page.querySelector('.page-body') ?? page.querySelector('body') ?? page;
  for (const box of body.querySelectorAll('.checkbox'))
    box.replaceWith(box.classList.contains('checkbox-on') ? '☑ ' : '☐ ');
  const properties = page.querySelectorAll('table.properties tr').flatMap((row) => {
    const value = propertyValue(row.querySelector('td'));
    return value ? `${oneLine(row.querySelector('th')?.text)}: ${value}` : [];
  });
  const title = oneLine(page.querySelector('.page-title')?.text);
  const description = oneLine(page.querySelector('.page-description')?.text);
  return [title && `# ${title}`, properties.join('\n'), description, htmlToMarkdown(body.innerHTML)]
    .filter(Boolean)
    .join('\n\n');
}
