/** What files call the fields that a person can also choose a column for, as `plainName` spells them, best first. */
import type { ColumnField } from '../../../../shared/operations/transfer';

export const CONTENT_NAMES = [
  'content',
  'text',
  'body',
  'memory',
  'note',
  'notes',
  'description',
  'observation',
  'fact',
  'message',
  'textcontent',
  'pagecontent',
  'markdown',
];
export const TITLE_NAMES = ['title', 'name', 'subject'];

export const FIELD_NAMES: Record<ColumnField, string[]> = {
  content: CONTENT_NAMES,
  title: TITLE_NAMES,
  tags: ['tags', 'tag', 'labels', 'keywords'],
  created_at: ['createdat', 'created', 'datecreated', 'createdtime', 'creationdate', 'timestamp', 'date'],
  updated_at: [
    'updatedat',
    'updated',
    'modified',
    'modifiedat',
    'datemodified',
    'lastmodified',
    'lasteditedtime',
  ],
  summary: ['summary'],
  id: ['id', 'memoryid', 'uuid'],
};
