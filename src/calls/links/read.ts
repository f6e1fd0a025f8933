// Reads a Hivesigner or hive:// link. It is pure: the account and the rate of Hive Power are filled in later.
import { isAccountName, normaliseAccount } from '../../hive/account-name.ts'
import { actorOf, broadcastTask, OPERATION_NAMES, operationList } from '../../hive/operations/index.ts'
import { FailureError } from '../../messages/errors.ts'
import { assertFits, parseInput } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { SOMEONE, withAccount } from '../../messages/task.ts'
import { withClearAmounts, withVests } from './amounts.ts'
import { withDefaults } from './defaults.ts'
import { decodeText, operationsInData } from './encoded.ts'
import { bodyInQuery, onlyValueOf, shortcutOperation } from './query.ts'
import { type ReturnAddress, readReturnAddress } from './return-address.ts'

export interface SigningLink {
  /** With `SOMEONE` wherever the signer belongs, and with Hive Power still in HP. */
  operations: Operation[]
  keyType: 'posting' | 'active'
  /** The account that must sign, if the link names one. */
  signer?: string
  returnAddress?: ReturnAddress
}

const PREFIX = /^(?:hive:\/\/|https:\/\/hivesigner\.com\/)sign\//i
const TRANSACTION_PLACEHOLDER = /__(?:expiration|ref_block_num|ref_block_prefix)/

/** Any rate will do for finding out whether the operations are well formed. */
const AT_PAR = { hive: '1.000 HIVE', vests: '1.000000 VESTS' }

const lettersOf = (name: string) => name.replace(/[-_]/g, '').toLowerCase()

function operationsIn(url: URL): unknown {
  const [action = '', ...rest] = url.pathname.split('/').filter(Boolean)
  if (action === 'msg') throw new FailureError('linkMessage')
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

function read(href: string, pageOrigin?: string): SigningLink {
  assertFits(href)
  if (!PREFIX.test(href)) throw new FailureError('invalid', 'the address is not that of a signing link.')
  const url = new URL(href.replace(PREFIX, 'https://link.invalid/'))
  const parameters = url.searchParams
  if (parameters.has('nb')) throw new FailureError('linkNoBroadcast')
  const authority = (onlyValueOf(parameters, 'a') ?? onlyValueOf(parameters, 'authority'))?.toLowerCase()
  if (authority === 'owner') throw new FailureError('ownerKey')
  const callback = onlyValueOf(parameters, 'cb')
  const address = callback ? decodeText(callback) : onlyValueOf(parameters, 'redirect_uri')
  const returnAddress = address ? readReturnAddress(address, pageOrigin) : undefined

  const given = withSomeone(parseInput(operationList, operationsIn(url), 'operations'))
  const operations = given.map((operation) => withClearAmounts(withDefaults(operation, authority)))
  const signer = signerOf(parameters, operations)
  const { keyType } = broadcastTask(withVests(withAccount(operations, signer), AT_PAR))
  return { operations, keyType, signer, returnAddress }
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
