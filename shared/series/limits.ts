export const MEBIBYTE = 2 ** 20;

/** The largest data file. Ten years of quarter hours in ten columns take about half of it. */
export const MAX_FILE_BYTES = 64 * MEBIBYTE;

export const MAX_UNPACKED_BYTES = 128 * MEBIBYTE;

/** A file within the size limit can still hold more short rows or cells than a small heap does. */
export const MAX_ROWS = 1_100_000;
export const MAX_CELLS = 7_000_000;
export const MAX_COLUMNS = 16_384;
export const MAX_JSON_VALUES = 1_500_000;

/** The most steps that a file may span at its own resolution, gaps included, and that a horizon may have. */
export const MAX_STEPS = 4_000_000;

/** The most tables in one sheet. Each is compared with those above it. */
export const MAX_TABLES = 500;
