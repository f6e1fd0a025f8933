export const MAX_CALL_BYTES = 128 * 1024
/** The limit of images.hive.blog. */
export const MAX_IMAGE_BYTES = 15_000_000
export const MAX_DEPTH = 32
export const MAX_UNSETTLED_PER_ORIGIN = 32
export const ACTIVITY_LENGTH = 200
export const ACCOUNTS_OFFERED = 8
