import * as v from 'valibot'
import { FailureError } from '../../messages/errors.ts'
import { assertFits, isRecord, plainObject, text } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import type { BroadcastTask } from '../../messages/task.ts'
import { assertWithinActionLimits } from './limits.ts'
import { assertSealableMemo } from './memo.ts'
import { publishesSecret } from './secrets.ts'
import { hasShape, SHAPES } from './shapes.ts'
import { entriesOf, parseStructs } from './struct.ts'
import { read } from './values.ts'

type Role = 'posting' | 'active' | 'owner'

const names = (list: string) => new Set(list.split(/\s+/))

const POSTING = names('vote comment comment_options delete_comment claim_reward_balance')
const OWNER = names('change_recovery_account recover_account decline_voting_rights reset_account set_reset_account')
/** It is signed with the witness's block key, which no wallet holds. */
const WITNESS_ONLY = 'witness_set_properties'

export const OPERATION_NAMES = [...Object.keys(SHAPES), ...OWNER, WITNESS_ONLY]

/** An unknown name is refused: there is no telling which key it needs or what it does. */
const operationName = v.pipe(
  text,
  v.check((name) => OPERATION_NAMES.includes(name), 'must be the name of a Hive operation'),
)

const PAIR = 'must be a [name, body] pair'

/** wax writes `{ type: 'vote_operation', value }`. */
const toPair = (given: unknown) =>
  isRecord(given) && typeof given.type === 'string' ? [given.type.replace(/_operation$/, ''), given.value] : given

export const operationList = v.pipe(
  v.array(
    v.pipe(read(toPair, v.array(v.unknown(), PAIR)), v.strictTuple([operationName, plainObject], PAIR)),
    'must be an array',
  ),
  v.nonEmpty('must not be empty'),
)

export const isTransactionId = (value: unknown): value is string =>
  typeof value === 'string' && /^[0-9a-f]{40}$/i.test(value)

const hasAny = (list: unknown) => !Array.isArray(list) || list.length > 0

/** Since hard fork 28 no key stands in for another, so one operation can need two. */
function rolesFor([name, body]: Operation): Role[] {
  if (OWNER.has(name) || (name.startsWith('account_update') && body.owner)) return ['owner']
  if (name === 'custom_json' && hasAny(body.required_auths ?? [])) {
    return hasAny(body.required_posting_auths ?? []) ? ['active', 'posting'] : ['active']
  }
  if (name === 'account_update2' && (body.active || body.posting || body.memo_key || body.json_metadata)) {
    return ['active']
  }
  return POSTING.has(name) || name === 'custom_json' || name === 'account_update2' ? ['posting'] : ['active']
}

export const roleFor = (operation: Operation): Role => rolesFor(operation)[0] ?? 'active'

/** An operation as the chain has it, and the fields that it came with which the chain does not have. */
export function readOperation([name, body]: Operation, field = name) {
  if (!hasShape(name))
    throw new FailureError('invalid', `${field} must not be ${name}, which no wallet's key can sign.`)
  const { parsed, strays } = parseStructs(SHAPES[name], body, field)
  return { operation: [name, parsed] as Operation, strays }
}

const parsedBodies = new WeakMap<Operation, Readonly<Operation[1]> | undefined>()

/** An operation's fields as the chain has them, or undefined if it would refuse them. Each operation is parsed once. */
export function parsedBodyOf(operation: Operation): Readonly<Operation[1]> | undefined {
  if (parsedBodies.has(operation)) return parsedBodies.get(operation)
  try {
    parsedBodies.set(operation, readOperation(operation).operation[1])
  } catch {
    parsedBodies.set(operation, undefined)
  }
  return parsedBodies.get(operation)
}

/** The one gate for operations from either page API, whether they are broadcast or only signed. */
export function validateOperations(given: Operation[], asked?: 'posting' | 'active', keyField = 'keyType') {
  assertFits(JSON.stringify(given))
  // Here and not among the guards, since a request is stored before any of them sees it.
  if (publishesSecret(given)) throw new FailureError('secret')
  const forOwner = given.find((operation) => roleFor(operation) === 'owner')
  if (forOwner) throw new FailureError('ownerKey', `(${forOwner[0]})`)
  const results = given.map((operation) => readOperation(operation))
  const operations = results.map(({ operation }) => operation)
  assertWithinActionLimits(operations)
  const roles = operations.flatMap(rolesFor)
  const keyType = roles.includes('active') ? 'active' : 'posting'
  if (keyType === 'active' && roles.includes('posting')) throw new FailureError('mixedRoles')
  if (asked === 'posting' && keyType === 'active') {
    throw new FailureError('invalid', `${keyField} must be active for these operations.`)
  }
  return { operations, keyType, strays: results.flatMap(({ strays }) => strays) } as const
}

export function broadcastTask(given: Operation[], asked?: 'posting' | 'active', keyField?: string): BroadcastTask {
  const { operations, keyType, strays } = validateOperations(given, asked, keyField)
  for (const [name, { memo }] of operations) if (name === 'transfer') assertSealableMemo(memo)
  // Sites do carry fields of their own. They travel on, and the card says that the chain will not have them.
  for (const { holder, name, value } of strays) holder[name] = value
  return { type: 'broadcast', operations, keyType, strays: [...new Set(strays.map(({ name }) => name))] }
}

/** In order of precedence: an escrow's `who` acts and its `from` does not, as a vote's `voter` and not its `author`. */
const ACTOR_FIELDS = [
  ...names(`required_auths required_posting_auths who voter from from_account delegator author account creator
  proposal_owner publisher recovery_account account_to_recover owner`),
]

/** A stray field must not pass for the actor. */
const actorFieldsOf = (name: string) =>
  ACTOR_FIELDS.filter((field) => !hasShape(name) || field in entriesOf(SHAPES[name]))

/** The field that names the acting account, for an operation that has one and not a list. */
export const actorFieldOf = (name: string) => actorFieldsOf(name).find((field) => !field.startsWith('required_'))

/** The account on whose behalf an operation acts. */
export const actorOf = ([name, body]: Operation): string | undefined =>
  actorFieldsOf(name)
    .flatMap((field) => body[field])
    .find((value) => typeof value === 'string')
