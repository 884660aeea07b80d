export const safetyTables = '';
