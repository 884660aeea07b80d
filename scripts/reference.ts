import { writeFileSync } from 'node:fs';
import { referencePages } from './reference-pages';

for (const [file, text] of Object.entries(await referencePages())) writeFileSync(file, text);
