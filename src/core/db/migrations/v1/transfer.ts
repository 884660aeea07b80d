export const transferTables = '';
