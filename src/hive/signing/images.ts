import { FailureError } from '../../messages/errors.ts'
import { MAX_IMAGE_BYTES } from '../../messages/limits.ts'
import { IMAGE_PREFIX } from '../../messages/page.ts'
import type { Image } from '../../messages/task.ts'
import { bufferBytes } from './challenge.ts'

/** The one host that takes a signature over a checksum. */
export const CHECKSUM_HOST = 'images.hive.blog'
export const IMAGE_HOSTS = [CHECKSUM_HOST, 'images.ecency.com']

const PREFIX_BYTES = 21
const CHECKSUM_BYTES = 32

/** The image that a challenge is for. `replaced` is its size, when the challenge now holds only its checksum. */
export function imageIn(challenge: string, replaced?: number): Image | undefined {
  const bytes = challenge.startsWith(`{"type":"Buffer","data":[${IMAGE_PREFIX}`) ? bufferBytes(challenge) : undefined
  if (!bytes) return undefined
  const isChecksum = bytes.length === PREFIX_BYTES + CHECKSUM_BYTES
  // A site that signs the checksum by itself has not said how large the image is.
  if (!isChecksum || replaced === undefined)
    return { bytes: isChecksum ? 0 : bytes.length - PREFIX_BYTES, redirected: false }
  if (replaced > MAX_IMAGE_BYTES) throw new FailureError('imageTooLarge')
  return { bytes: replaced, redirected: true }
}
