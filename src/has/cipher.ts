// The only file that knows crypto-js. HiveAuth's wire format is that library's passphrase mode, which has no MAC.
import AES from 'crypto-js/aes.js'
import Utf8 from 'crypto-js/enc-utf8.js'

/** Base64 that begins with "Salted__". */
const SEALED = /^U2FsdGVkX1[\w+/=]{34,}$/

export const isSealed = (value: unknown): value is string => typeof value === 'string' && SEALED.test(value)

export const encrypt = (plain: string, key: string): string => AES.encrypt(plain, key).toString()

/** A wrong key gives undefined or junk, so the caller must validate what it gets. */
export function decrypt(sealed: unknown, key: string): string | undefined {
  if (!isSealed(sealed)) return undefined
  try {
    return AES.decrypt(sealed, key).toString(Utf8) || undefined
  } catch {
    return undefined
  }
}
