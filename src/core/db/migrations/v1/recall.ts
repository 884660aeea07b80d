export const recallTables = `
CREATE VIRTUAL TABLE memory_search USING fts5(
  title, content, summary, tags,
  tokenize = 'porter unicode61 remove_diacritics 2'
);
`;
