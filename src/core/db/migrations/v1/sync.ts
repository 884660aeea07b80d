export const syncTables = '';
