export const MAX_CALL_BYTES = 128 * 1024
export const MAX_DEPTH = 32
export const MAX_UNSETTLED_PER_ORIGIN = 32
export const ACTIVITY_LENGTH = 200
