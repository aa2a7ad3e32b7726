export const MEBIBYTE = 2 ** 20;

/** The largest data file. Ten years of quarter hours in ten columns take about half of it. */
export const MAX_FILE_BYTES = 64 * MEBIBYTE;
