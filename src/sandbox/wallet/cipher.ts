// OpenSSL's passphrase format on node:crypto. It shares no code with the extension's cipher, so each checks the other.
import { isUtf8 } from 'node:buffer'
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto'

/** EVP_BytesToKey with MD5 and one round. */
function derive(passphrase: string, salt: Uint8Array): [key: Buffer, iv: Buffer] {
  const next = (previous: Uint8Array) => createHash('md5').update(previous).update(passphrase).update(salt).digest()
  const first = next(new Uint8Array())
  const second = next(first)
  return [Buffer.concat([first, second]), next(second)]
}

export function seal(plain: string, passphrase: string): string {
  const salt = randomBytes(8)
  const cipher = createCipheriv('aes-256-cbc', ...derive(passphrase, salt))
  return Buffer.concat([Buffer.from('Salted__'), salt, cipher.update(plain), cipher.final()]).toString('base64')
}

/** Whether crypto-js, which does not check the padding, would get some text out with this passphrase. */
export function yieldsText(sealed: string, passphrase: string): boolean {
  const bytes = Buffer.from(sealed, 'base64')
  if (bytes.length < 32 || bytes.length % 16 !== 0) return false
  const decipher = createDecipheriv('aes-256-cbc', ...derive(passphrase, bytes.subarray(8, 16))).setAutoPadding(false)
  const padded = decipher.update(bytes.subarray(16))
  const length = padded.length - (padded.at(-1) ?? 0)
  return length > 0 && isUtf8(padded.subarray(0, length))
}

export function unseal(sealed: string, passphrase: string): string | undefined {
  const bytes = Buffer.from(sealed, 'base64')
  try {
    const decipher = createDecipheriv('aes-256-cbc', ...derive(passphrase, bytes.subarray(8, 16)))
    return Buffer.concat([decipher.update(bytes.subarray(16)), decipher.final()]).toString()
  } catch {
    return undefined
  }
}
