import { CheckCheck, CircleCheck } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { run } from '../api/client';
import { attempt } from '../app/toasts';
import { Button, Card, FailureNote, Page, Section, useToday } from '../kit';
import { Briefing } from './briefing';
import { Decisions } from './decisions';
import { Removals } from './removals';
import { Rows, useCursor, type Cursor } from './rows';
import { useAgenda, type AgendaList } from './use-agenda';
import { useNews, type NewsList } from './use-news';
import './today.css';

const longDate = new Intl.DateTimeFormat(undefined, { weekday: 'long', day: 'numeric', month: 'long' });

interface ListProps {
  title: string;
  list: NewsList | AgendaList;
  cursor: Cursor;
}

function List({ title, list, cursor }: ListProps): ReactNode {
  if (list.total === 0) return null;
  const keepAll = 'keepAll' in list && list.total > 1 && (
    <Button size="small" variant="ghost" icon={CheckCheck} onClick={() => attempt(list.keepAll)}>
      Keep all
    </Button>
  );
  return (
    <Section title={title} count={list.total} actions={keepAll}>
      <Rows label={title} cursor={cursor} rows={list.rows} more={list.more} onMore={list.onMore} />
    </Section>
  );
}

export function TodayScreen(): ReactNode {
  const today = longDate.format(new Date(`${useToday()}T12:00`));
  // Also a look that finds nothing is one that later news is counted from.
  useEffect(() => attempt(() => run('mark_news', { as: 'seen' })), []);
  const learned = useNews('clients');
  const shared = useNews('colleagues');
  const { dated, open, error } = useAgenda();
  // The lists arrive one by one, and the cursor starts on the first row of all.
  const isLoaded = learned.isLoaded && shared.isLoaded;
  const cursor = useCursor(isLoaded ? [learned, shared, dated, open].flatMap(({ rows }) => rows) : []);
  return (
    <Page title="Today" subtitle={today} width="wide">
      <div className="today">
        <div className="today-column">
          <FailureNote failure={learned.error ?? shared.error ?? error} />
          {isLoaded && learned.total === 0 && (
            <Section title="Learned">
              <Card className="row muted today-quiet">
                <CircleCheck /> Your AI tools have stored nothing new since you last looked.
              </Card>
            </Section>
          )}
          <List title="Learned" list={learned} cursor={cursor} />
          <List title="From colleagues" list={shared} cursor={cursor} />
          <Removals />
          <Decisions />
          <List title="Coming up" list={dated} cursor={cursor} />
          <List title="Open work" list={open} cursor={cursor} />
        </div>
        <Briefing />
      </div>
    </Page>
  );
}
