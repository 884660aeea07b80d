import type { LucideIcon } from 'lucide-react';
import { createContext, use, useId, type ComponentProps, type ReactNode } from 'react';
import { Count, type Tone } from './feedback';
import { ControlContext } from './fields';

interface PageProps {
  title: string;
  /** Quiet words beside the title, such as a count. */
  subtitle?: ReactNode;
  actions?: ReactNode;
  /** `full` has no padding and does not scroll: the content takes the space. */
  width?: 'narrow' | 'wide' | 'full';
  children: ReactNode;
}

/** The screens that share the present one's entry in the sidebar, itself included. */
export const PageTabs = createContext<{ title: string; href: string; isCurrent: boolean }[]>([]);

export function Page({ title, subtitle, actions, width = 'narrow', children }: PageProps): ReactNode {
  const tabs = use(PageTabs);
  return (
    <div className="page">
      <header className="bar">
        <h1 className={tabs.length > 1 ? 'visually-hidden' : undefined}>{title}</h1>
        {tabs.length > 1 && (
          <nav className="page-tabs" aria-label="Views">
            {tabs.map((tab) => (
              <a key={tab.href} href={tab.href} aria-current={tab.isCurrent ? 'page' : undefined}>
                {tab.title}
              </a>
            ))}
          </nav>
        )}
        <span className="bar-subtitle muted truncate numeric">{subtitle}</span>
        {actions && <div className="bar-actions">{actions}</div>}
      </header>
      {width === 'full' ? (
        <div className="page-fill">{children}</div>
      ) : (
        <div className="page-scroll" tabIndex={0}>
          <div className="page-content" data-width={width}>
            {children}
          </div>
        </div>
      )}
    </div>
  );
}

interface SectionProps {
  title: string;
  count?: number;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Section({ title, count, description, actions, children }: SectionProps): ReactNode {
  return (
    <section className="section">
      <div className="section-heading">
        <div className="grow">
          <h2>
            {title}
            <Count value={count} />
          </h2>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions}
      </div>
      {children}
    </section>
  );
}

/** With `rows` it has no padding, and a line between its children. */
export function Card({
  rows = false,
  className = '',
  ...rest
}: ComponentProps<'div'> & { rows?: boolean }): ReactNode {
  return <div className={`card ${className}`} data-rows={rows} {...rest} />;
}

interface SettingsRowProps {
  label: string;
  description?: ReactNode;
  icon?: LucideIcon;
  children?: ReactNode;
}

/** Goes in a `<Card rows>`. Its label names the one field, select, switch or slider inside. */
export function SettingsRow({ label, description, icon: Icon, children }: SettingsRowProps): ReactNode {
  const id = useId();
  return (
    <div className="settings-row">
      {Icon && (
        <span className="icon-tile">
          <Icon />
        </span>
      )}
      <div className="settings-row-text">
        <label htmlFor={id}>{label}</label>
        {description && (
          <div id={`${id}-note`} className="muted small">
            {description}
          </div>
        )}
      </div>
      <ControlContext value={{ id, 'aria-describedby': description ? `${id}-note` : undefined }}>
        <div className="row wrap">{children}</div>
      </ControlContext>
    </div>
  );
}

/** Figures side by side. */
export function Stats({
  items,
}: {
  items: { label: string; value: ReactNode; note?: ReactNode }[];
}): ReactNode {
  return (
    <dl className="stats">
      {items.map(({ label, value, note }) => (
        <div key={label} className="card">
          <dt className="muted small">{label}</dt>
          <dd className="stat-value">{typeof value === 'number' ? value.toLocaleString('en') : value}</dd>
          {note && <dd className="muted small">{note}</dd>}
        </div>
      ))}
    </dl>
  );
}

interface TableProps<Row> {
  label: string;
  columns: { header: string; cell: (row: Row) => ReactNode; align?: 'end'; hideHeader?: boolean }[];
  rows: readonly Row[];
  rowKey: (row: Row) => string | number;
}

export function Table<Row>({ label, columns, rows, rowKey }: TableProps<Row>): ReactNode {
  return (
    <div className="card table" data-rows tabIndex={0} role="group" aria-label={label}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ header, align, hideHeader }) => (
              <th key={header} data-align={align}>
                <span className={hideHeader ? 'visually-hidden' : undefined}>{header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)}>
              {columns.map(({ header, align, cell }) => (
                <td key={header} data-align={align}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface SidebarItemProps {
  icon: LucideIcon;
  label: string;
  href?: string;
  onClick?: () => void;
  current?: boolean;
  /** Colours the icon. */
  tone?: Tone;
  children?: ReactNode;
}

export function SidebarItem({
  icon: Icon,
  label,
  href,
  current,
  tone,
  children,
  ...rest
}: SidebarItemProps): ReactNode {
  const Tag = href ? 'a' : 'button';
  return (
    <Tag
      className="sidebar-item"
      href={href}
      title={label}
      aria-current={current ? 'page' : undefined}
      {...rest}
    >
      <Icon data-tone={tone} />
      <span className="sidebar-label">{label}</span>
      {children}
    </Tag>
  );
}
