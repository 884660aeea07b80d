/** Lengths count UTF-16 code units, as JavaScript does. docs/limits.md lists these for users. */
export const MAX_CONTENT_LENGTH = 1_100_000;
export const MAX_TITLE_LENGTH = 1_000;
export const MAX_SUMMARY_LENGTH = 5_000;
export const MAX_NOTE_LENGTH = 10_000;
export const MAX_LABEL_LENGTH = 1_000;
export const MAX_LIST_ITEMS = 500;
export const MAX_ID_LENGTH = 200;
export const MAX_QUERY_LENGTH = 10_000;
export const MAX_JSON_LENGTH = 100_000;
export const MAX_NESTING_DEPTH = 32;
/** In one request or one imported record. Each takes some 50 bytes once it is parsed, however short it was written. */
export const MAX_JSON_VALUES = 1_000_000;
export const MAX_PAGE_SIZE = 1_000;
export const MAX_SELECTION_SIZE = 50_000;
export const MAX_REQUEST_BYTES = 16 * 1024 * 1024;

/** Merging two edits can pass the limit. Such a text can still be changed, up to the next multiple of it. */
export const contentLimitOf = (heldLength: number): number =>
  Math.max(1, Math.ceil(heldLength / MAX_CONTENT_LENGTH)) * MAX_CONTENT_LENGTH;

/** Of a prompt or an error that a reminder is looked up for. */
export const MAX_CUE_LENGTH = 20_000;
