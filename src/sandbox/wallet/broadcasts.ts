import { roleFor } from '../../hive/operations/index.ts'
import { tryJson } from '../../messages/input.ts'
import type { KeyType, Operation } from '../../messages/provider.ts'
import { encryptMemo } from '../keyring.ts'
import { type Exchange, failure } from './answers.ts'
import type { Payload } from './requests.ts'

interface Signing {
  account: string
  role: KeyType
  operations: Operation[]
}

export const KEYCHAIN_FAILURE = { cmd: 'sign_nack', error: {} }

const loneName = (operations: Operation[]) => (operations.length === 1 ? operations[0]?.[0] : undefined)

/** What Keychain Mobile lets the user stop being asked about. */
export function trustNeededFor({ ops, key_type }: Payload<'sign_req'>) {
  const name = loneName(ops)
  return name === 'vote' ? 'vote' : name === 'comment' ? 'post' : key_type === 'posting' ? 'broadcast' : undefined
}

export const crashesKeychain = ({ ops }: Payload<'sign_req'>) =>
  loneName(ops) === 'comment' && tryJson(String(ops[0]?.[1].json_metadata)) === undefined

function asKeychain(account: string, { ops, key_type }: Payload<'sign_req'>, picked: string): Signing {
  const name = loneName(ops)
  if (name === 'vote' || name === 'comment') {
    const body = { ...ops[0]?.[1], [name === 'vote' ? 'voter' : 'author']: picked }
    return { account: picked, role: 'posting', operations: [[name, body]] }
  }
  const operations = ops.map(([name, body]): Operation => {
    const { memo, to } = body
    const isPrivate = name === 'transfer' && typeof memo === 'string' && memo.startsWith('#')
    return [name, isPrivate ? { ...body, memo: encryptMemo(account, String(to), memo) } : body]
  })
  return { account, role: key_type, operations }
}

/** HiveAuth Mobile picks the key by a list of its own. */
function asHiveAuth(account: string, { ops }: Payload<'sign_req'>): Signing {
  const roles = ops.map((operation) => {
    const [name, { required_auths, extensions }] = operation
    if (name === 'custom_json' && !required_auths) throw new Error('required_auths is undefined')
    if (name === 'recurrent_transfer' && [extensions ?? []].flat().length > 0)
      throw new Error('Cannot serialise pair_id')
    if (/^(create_proposal|remove_proposal|update_proposal_votes)$/.test(name)) return 'posting'
    return name === 'account_update2' ? 'active' : roleFor(operation)
  })
  return { account, role: roles.includes('active') ? 'active' : 'posting', operations: ops }
}

/** `picked` is the account that Keychain Mobile's screen has selected. */
export async function answerBroadcast(exchange: Exchange, payload: Payload<'sign_req'>, picked: string) {
  const { kind, keyring, request } = exchange
  const { key_type, ops, broadcast } = payload
  if (!broadcast && kind !== 'keychain') return failure(exchange, 'Signing without broadcasting is not enabled')
  try {
    const { account, role, operations } = {
      keychain: () => asKeychain(request.account, payload, picked),
      hiveauth: () => asHiveAuth(request.account, payload),
      service: () => ({ account: request.account, role: key_type, operations: ops }),
    }[kind]()
    const id = await keyring.broadcast(exchange.holder ?? account, role, operations)
    return broadcast ? { cmd: 'sign_ack', data: id, ...(kind !== 'keychain' && { broadcast }) } : KEYCHAIN_FAILURE
  } catch (error) {
    return { keychain: KEYCHAIN_FAILURE, hiveauth: undefined, service: failure(exchange, error) }[kind]
  }
}
