// Reads a Hivesigner or hive:// link. It is pure: the account and the rate of Hive Power are filled in later.
import { isAccountName, normaliseAccount } from '../../hive/account-name.ts'
import { actorOf, broadcastTask, OPERATION_NAMES, operationList } from '../../hive/operations/index.ts'
import { FailureError } from '../../messages/errors.ts'
import { assertFits, parseInput } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { SOMEONE, withAccount } from '../../messages/task.ts'
import { abridged } from '../../messages/text.ts'
import { asTokenTransfer, withClearAmounts, withVests } from './amounts.ts'
import { withDefaults } from './defaults.ts'
import { decodeText, operationsInData } from './encoded.ts'
import { bodyInQuery, lettersOf, onlyValueOf, shortcutOperation, strayParametersIn } from './query.ts'
import { type ReturnAddress, readReturnAddress } from './return-address.ts'

export interface SigningLink {
  /** With `SOMEONE` wherever the signer belongs, and with Hive Power still in HP. */
  operations: Operation[]
  keyType: 'posting' | 'active'
  /** The account that must sign, if the link names one. */
  signer?: string
  returnAddress?: ReturnAddress
  /** A desktop wallet would sign it as it is meant. */
  suitsDesktop: boolean
}

const PREFIX = /^(?:hive:\/\/|https:\/\/hivesigner\.com\/)sign\//i
const TRANSACTION_PLACEHOLDER = /__(?:expiration|ref_block_num|ref_block_prefix)/

/** Any rate will do for finding out whether the operations are well formed. */
const AT_PAR = { hive: '1.000 HIVE', vests: '1.000000 VESTS' }

/** An & as HTML or JSON writes it, which is left when a link is copied out of those, sometimes several times over. */
const ESCAPED_AMPERSAND = /(?:&|\\u0026)(?:amp(?:;|%3B)|#0{0,2}38;|#x0{0,2}26;){0,8}/gi

const isEncoded = ({ pathname }: URL) => /^\/(?:op|ops|tx)\//.test(pathname)

function operationsIn(url: URL): unknown {
  const [action = '', ...rest] = url.pathname.split('/').filter(Boolean)
  if (action === 'msg') throw new FailureError('linkMessage')
  const [stray] = rest.length > 0 ? strayParametersIn(url, () => undefined) : []
  if (stray !== undefined)
    throw new FailureError('invalid', `${abridged(stray, 40)} cannot be given beside this form of a link.`)
  if (action === 'op' || action === 'ops' || action === 'tx') return operationsInData(action, rest.join('/'))
  if (rest.length > 0) return [shortcutOperation(action, rest)]
  const name = OPERATION_NAMES.find((name) => lettersOf(name) === lettersOf(action))
  if (!name) throw new FailureError('invalid', 'the operation is unknown.')
  return [[name, bodyInQuery(name, url)]]
}

function withSomeone(operations: Operation[]): Operation[] {
  const json = JSON.stringify(operations)
  if (json.includes(SOMEONE) || TRANSACTION_PLACEHOLDER.test(json))
    throw new FailureError('invalid', 'an operation holds a placeholder that cannot be filled in.')
  return JSON.parse(json.replaceAll('__signer', SOMEONE)) as Operation[]
}

function signerOf(parameters: URLSearchParams, operations: Operation[]): string | undefined {
  const named = onlyValueOf(parameters, 's')
  const isNamed = (actor = SOMEONE) => actor !== SOMEONE && isAccountName(actor)
  if (!named || named === '__signer') return operations.map(actorOf).find((actor) => isNamed(actor))
  const account = normaliseAccount(named)
  if (!isNamed(account)) throw new FailureError('invalid', 's must be an account name.')
  return account
}

/** Hivesigner adds the id to the `redirect_uri` of an encoded link, also after a ? that is already there. Sites expect that. */
function addressIn(url: URL): string | undefined {
  const [callback, redirect] = ['cb', 'redirect_uri'].map((name) => onlyValueOf(url.searchParams, name))
  if (!isEncoded(url)) return redirect ?? (callback && decodeText(callback))
  return callback ? decodeText(callback) : redirect && `${redirect}?id={{id}}`
}

const KEYCHAIN_TAKES =
  /^(transfer|recurrent_transfer|delegate_vesting_shares|account_witness_(vote|proxy)|update_proposal_votes)$/

/** Keychain ignores any other operation, removes a vote that has no `approve`, and takes any delegation as HP. */
const suitsKeychain = ([name, body]: Operation) =>
  KEYCHAIN_TAKES.test(name) &&
  (!/_votes?$/.test(name) || typeof body.approve === 'boolean') &&
  (name !== 'delegate_vesting_shares' || /^(?:[\d.]+ ?HP|[0.]+ VESTS)$/.test(String(body.vesting_shares)))

function read(href: string, pageOrigin?: string): SigningLink {
  assertFits(href)
  if (!PREFIX.test(href)) throw new FailureError('invalid', 'the address is not that of a signing link.')
  const url = new URL(href.replace(PREFIX, 'https://link.invalid/').replace(ESCAPED_AMPERSAND, '&'))
  const parameters = url.searchParams
  if (parameters.has('nb')) throw new FailureError('linkNoBroadcast')
  const authority = (onlyValueOf(parameters, 'a') ?? onlyValueOf(parameters, 'authority'))?.toLowerCase()
  if (authority === 'owner') throw new FailureError('ownerKey')
  const address = addressIn(url)
  const returnAddress = address ? readReturnAddress(address, pageOrigin) : undefined

  const given = withSomeone(parseInput(operationList, operationsIn(url), 'operations'))
  const filled = given.map((operation) => withDefaults(operation, authority))
  // In a link that was typed by hand, an unknown unit is more likely a slip.
  const operations = (isEncoded(url) ? filled.map(asTokenTransfer) : filled).map(withClearAmounts)
  const signer = signerOf(parameters, operations)
  const { keyType } = broadcastTask(withVests(withAccount(operations, signer), AT_PAR))
  return {
    operations,
    keyType,
    signer,
    returnAddress,
    suitsDesktop: isEncoded(url) && given.every(suitsKeychain) && !operations.some(([name]) => name === 'custom_json'),
  }
}

/** Throws a FailureError with the reason. `pageOrigin` is that of the page on which the link was found. */
export function readSigningLink(href: string, pageOrigin?: string): SigningLink {
  try {
    return read(href, pageOrigin)
  } catch (error) {
    if (!(error instanceof FailureError) || error.failure.reason !== 'invalid') throw error
    const { detail = '' } = error.failure
    throw new FailureError(/an amount of|above zero|too large/.test(detail) ? 'linkAmount' : 'linkBroken', detail)
  }
}
