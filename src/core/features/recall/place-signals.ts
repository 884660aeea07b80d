/** The stage of recall that goes by the code: the files that a query names, and the package that the caller works in. */
import { isAbsolute } from 'node:path';
import type { Call } from '../../kernel/call';
import type { Database } from '../../platform/db/database';
import { isAllowed } from '../../search/document-rows';
import { wordsOf } from '../../search/words';
import { earlierPaths } from '../code/moved-files';
import { endsWithPath, findFiles, pathsNamedIn } from '../code/named-files';
import { repositoryOf } from '../code/repository';
import type { Candidates, Candidate } from './candidates';

const MAX_PATHS = 3;
const MAX_LISTED = 30;
const IN_PACKAGE = 0.4;

export interface Place {
  /** With each path from the repository's root, and with the paths that its file had before. */
  query: string;
  paths: string[];
  package: string;
}

export async function placeOfQuery(call: Call, query: string): Promise<Place> {
  const repository = repositoryOf(call);
  const named = pathsNamedIn(query).slice(0, MAX_PATHS);
  if (!repository) return { query, paths: named, package: '' };
  const files = named.length ? await findFiles(repository, query) : [];
  const earlier = files.length
    ? await repository.inTime(
        Promise.all(files.slice(0, MAX_PATHS).map((path) => earlierPaths(repository, path))),
      )
    : [];
  const shortened = named.reduce(
    (text, path) => text.replace(path, () => (isAbsolute(path) && repository.inside(path)) || path),
    query,
  );
  return {
    query: shortened,
    paths: [...new Set([...named, ...files, ...(earlier ?? []).flat()])],
    package: repository.package,
  };
}

export function admitByFiles(db: Database, candidates: Candidates, { paths }: Place): void {
  const allowed = isAllowed(candidates.where);
  for (const words of paths.map(wordsOf).filter(({ length }) => length > 0)) {
    candidates.admitRows(
      db.column(
        `SELECT rowid FROM memory_search WHERE memory_search MATCH ? AND ${allowed.sql} ORDER BY rowid DESC LIMIT ${MAX_LISTED}`,
        [`tags : "${words.join(' ')}"`, ...allowed.params],
      ),
    );
  }
}

export function scorePlace(candidates: readonly Candidate[], place: Place): void {
  const isInPackage = (path: string | null): boolean =>
    !!place.package && `${path}/`.startsWith(`${place.package}/`);
  for (const candidate of candidates) {
    const files = candidate.files ?? [];
    const file = files.find((held) =>
      place.paths.some((path) => endsWithPath(held, path) || endsWithPath(path, held)),
    );
    const isNear = files.length ? files.some(isInPackage) : isInPackage(candidate.folder);
    candidate.isAboutFile = !!file;
    candidate.signals.place = file ? 1 : isNear ? IN_PACKAGE : 0;
    if (file) candidate.why.push(`file: ${file}`);
    else if (isNear) candidate.why.push(`in ${place.package}`);
  }
}
