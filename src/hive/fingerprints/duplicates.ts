// Tells when two broadcasts are duplicates: the same thing asked twice, though some fields may differ.
import { containersIn, isRecord, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { isZero } from '../operations/amounts.ts'
import { digestOf, canonicalBody, operationFingerprint } from './operations.ts'
import { spendsFunds } from '../operations/movements/index.ts'

const ORDER = ['orderid', 'expiration']

/**
 * The fields that sites fill from the clock or a counter, so that a retry has other values there. An id that names
 * something which exists, as in a cancellation, is not one of them.
 */
const FRESH_EACH_TIME: Record<string, string[]> = {
  comment: ['permlink'],
  convert: ['requestid'],
  collateralized_convert: ['requestid'],
  transfer_from_savings: ['request_id'],
  recurrent_transfer: ['extensions'],
  limit_order_create: ORDER,
  limit_order_create2: ORDER,
  escrow_transfer: ['escrow_id', 'ratification_deadline', 'escrow_expiration'],
  create_proposal: ['start_date', 'end_date'],
}

function freshFieldsOf([name, body]: Operation, batch: Operation[]): string[] {
  // The pair id of a recurrent transfer that is being stopped says which one.
  if (name === 'recurrent_transfer' && isZero(String(body.amount))) return []
  const isInBatch = ([other, { permlink }]: Operation) => other === 'comment' && permlink === body.permlink
  if (name === 'comment_options' || name === 'vote') return batch.some(isInBatch) ? ['permlink'] : []
  return FRESH_EACH_TIME[name] ?? []
}

/** The Splinterlands client gives each action a random id, so a payment that is made again has another. */
function withoutGameNonce(operation: Operation): Operation {
  const [name, body] = operation
  const isGamePayment = name === 'custom_json' && String(body.id).startsWith('sm_') && spendsFunds([operation])
  const action = isGamePayment && tryJson(String(body.json))
  if (!isRecord(action) || !('n' in action || 'sm_id' in action)) return operation
  return [name, { ...body, json: JSON.stringify({ ...action, n: undefined, sm_id: undefined }) }]
}

/** A hash that duplicates share, or undefined where only the very same operations are duplicates. */
export function intentFingerprint(given: Operation[]): string | undefined {
  const operations = given.map(withoutGameNonce)
  const fresh = operations.map((operation) => freshFieldsOf(operation, operations))
  if (fresh.flat().length === 0 && operations.every((operation, at) => operation === given[at])) return undefined
  const lasting = (operation: Operation, at: number) =>
    Object.entries(canonicalBody(operation)).filter(([field]) => !fresh[at]?.includes(field))
  return digestOf(operations.map((operation, at) => [operation[0], lasting(operation, at)]))
}

const SETS_STATE = new Set([
  'delegate_vesting_shares',
  'account_witness_vote',
  'account_witness_proxy',
  'update_proposal_votes',
  'set_withdraw_vesting_route',
])

/** It says how things are to be from now on, and adds nothing to what an earlier one did. */
export const setsState = ([name, { id }]: Operation) => SETS_STATE.has(name) || (name === 'custom_json' && id === 'rc')

function changesNothingTwice(operation: Operation): boolean {
  const [name, { id, body, json_metadata }] = operation
  if (setsState(operation)) return true
  if (name === 'custom_json') return id === 'follow' || id === 'reblog'
  if (name !== 'comment') return name === 'vote' || name === 'comment_options'
  // An edit can be a patch, which would apply again, and Hive Engine runs calls that it finds in a post.
  return !String(body).startsWith('@@ ') && !/ssc|\\u/.test(String(json_metadata)) && !tryJson(String(body))
}

/** Whether the chain ends the same if these very operations land twice. */
export const isRepeatable = (operations: Operation[]) => operations.every(changesNothingTwice)

/** For `custom_json` operations: a hash of all but their values, and a short hash of each value. */
export interface ActionFingerprint {
  shape: string
  values: string[]
}

/** In a longer action several values share a hash. */
const MOST_VALUE_HASHES = 48

export function actionFingerprintOf(operations: Operation[]): ActionFingerprint | undefined {
  if (!operations.some(([name]) => name === 'custom_json')) return undefined
  const groups: unknown[][] = []
  let count = 0
  const shape = operations.map(([name, body]) => {
    if (name !== 'custom_json') return operationFingerprint([name, body])
    const containers = [...containersIn([tryJson(String(body.json))])].map(([container]) => container)
    for (const value of containers.flatMap((container) => Object.values(container) as unknown[])) {
      if (typeof value !== 'object' || value === null) (groups[count++ % MOST_VALUE_HASHES] ??= []).push(value)
    }
    return [body.id, containers.map(Object.keys)]
  })
  return { shape: digestOf(shape), values: groups.map((group) => digestOf(group).slice(0, 8)) }
}

export const differInOneValue = (a?: ActionFingerprint, b?: ActionFingerprint) =>
  a !== undefined && a.shape === b?.shape && a.values.filter((value, at) => value !== b.values[at]).length === 1
