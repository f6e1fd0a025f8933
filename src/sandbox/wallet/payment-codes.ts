// A shop's QR code, as Keychain Mobile reads it.
import { isTokenSymbol, readAsset } from '../../hive/operations/amounts.ts'
import { HIVE_ENGINE_ID } from '../../hive/operations/engine-calls.ts'
import { isRecord, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'

/** Throws for what the app would not pay. It takes only the encoded form, and rounds a token to three decimals. */
export function paymentIn(link: string, payer: string): Operation {
  const data = /^hive:\/\/sign\/op\/([\w.-]+)/.exec(link)?.[1]?.replaceAll('.', '') ?? ''
  const [name, body] = [tryJson(Buffer.from(data, 'base64url').toString())].flat()
  if (name !== 'transfer' || !isRecord(body)) throw new Error('That is not a payment code')
  if (body.from === '__signer') throw new Error('There is no account __signer')
  const [{ to, amount, memo = '' }, from] = [body, body.from || payer]
  const [quantity, symbol = ''] = String(amount).split(' ')
  if (!isTokenSymbol(symbol)) return ['transfer', { from, to, amount: readAsset(amount, 'HIVE or HBD'), memo }]
  const contractPayload = { symbol, to, quantity: Number(quantity).toFixed(3), memo }
  const json = JSON.stringify({ contractName: 'tokens', contractAction: 'transfer', contractPayload })
  return ['custom_json', { id: HIVE_ENGINE_ID, required_auths: [from], required_posting_auths: [], json }]
}
