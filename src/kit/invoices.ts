import { bytesToHex, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { isCoins, parseAccount, parseAmount } from './transfers.ts'

/** Plain JSON, to store with the order. */
export interface Invoice {
  to: string
  amount: string
  /** A reference that nobody can guess, and then the note. It is public once it is paid. */
  memo: string
  /** In ISO 8601. */
  createdAt: string
  /** For a QR code and for a click. */
  link: string
}

/** A longer one makes the QR code hard to scan. */
const LONGEST_NOTE_BYTES = 200

function linkTo(transfer: object): string {
  const bytes = utf8ToBytes(JSON.stringify(['transfer', transfer]))
  const base64 = btoa(String.fromCharCode(...bytes))
  return `hive://sign/op/${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '.')}`
}

/** It asks no node. */
export function createInvoice(order: { to: string; amount: string; note?: string }): Invoice {
  const [to, amount, { note = '' }] = [parseAccount(order.to, 'to'), parseAmount(order.amount), order]
  if (!isCoins(amount) && /\.\d{4}/.test(amount))
    throw new TypeError('amount must have at most three decimals, since Keychain Mobile rounds a token to those')
  if (typeof note !== 'string' || utf8ToBytes(note).length > LONGEST_NOTE_BYTES)
    throw new TypeError(`note must be a text of at most ${LONGEST_NOTE_BYTES} bytes`)
  // Some wallets cannot take a line break.
  const memo = `inv-${bytesToHex(randomBytes(12))} ${note
    .toWellFormed()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()}`.trim()
  // Keychain Mobile takes `__signer` for an account's name. Both apps fill in an empty sender.
  return { to, amount, memo, createdAt: new Date().toISOString(), link: linkTo({ from: '', to, amount, memo }) }
}
