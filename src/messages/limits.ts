export const MAX_CALL_BYTES = 128 * 1024
/** The limit of images.hive.blog, for the whole request. */
export const MAX_UPLOAD_BYTES = 15_000_000
/** A form takes about 220 bytes, and the file's name up to 255. */
export const MAX_IMAGE_BYTES = 14_999_500
export const MAX_DEPTH = 32
export const MAX_UNSETTLED_PER_ORIGIN = 32
export const ACTIVITY_LENGTH = 200
/** Few enough rows to draw between two keystrokes. */
export const ACTIVITY_PAGE = 20
/** A refusal joins the row of its kind, unless this many rows have come since. */
export const ROWS_GROUPED = 20
export const RECEIVERS_REMEMBERED = 200
export const ACCOUNTS_OFFERED = 8

/** So many sites are remembered as having logged in before. */
export const SITES_REMEMBERED = 200
