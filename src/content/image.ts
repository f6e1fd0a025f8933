import { MAX_IMAGE_BYTES } from '../messages/limits.ts'
import { IMAGE_PREFIX } from '../messages/page.ts'

/** How an image's JSON Buffer starts, once it is itself a string in the JSON of a call. */
const START = `"{\\"type\\":\\"Buffer\\",\\"data\\":[${IMAGE_PREFIX}`
const [COMMA, ZERO] = [44, 48]

/**
 * For a call that is too large because it holds an image: the same call with the checksum in the image's place.
 * It reads the digits in one pass, since JSON.parse would make an array of eight times the file's size.
 */
export async function withChecksum(json: string): Promise<{ args: string; imageBytes: number } | undefined> {
  const from = json.indexOf(START) + START.length
  const to = json.indexOf(']}"', from)
  if (from < START.length || to < 0) return undefined
  const bytes = new Uint8Array(Math.min(to - from, MAX_IMAGE_BYTES))
  let imageBytes = 0
  for (let at = from, byte = -1; at <= to; at++) {
    const code = at < to ? json.charCodeAt(at) : COMMA
    if (code === COMMA && byte >= 0) {
      bytes[imageBytes++] = byte
      byte = -1
    } else {
      byte = Math.max(byte, 0) * 10 + code - ZERO
      if (code < ZERO || code > ZERO + 9 || byte > 255) return undefined
    }
  }
  const checksum = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes.subarray(0, imageBytes)))
  return { args: json.slice(0, from) + checksum.join() + json.slice(to), imageBytes }
}
