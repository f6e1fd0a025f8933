// The forms of a link that people write by hand: `transfer?to=bob&amount=1 HIVE`, and `transfer/bob/1 HIVE`.
import { normaliseAccount } from '../../hive/account-name.ts'
import { hasShape, SHAPES } from '../../hive/operations/shapes.ts'
import { entriesOf, presentNameOf } from '../../hive/operations/struct.ts'
import { FailureError } from '../../messages/errors.ts'
import { assertShallow, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { decodeText } from './encoded.ts'

const names = (list: string) => new Set(list.split(/\s+/))

const STRUCTURES = names(`required_auths required_posting_auths extensions proposal_ids active posting
  new_owner_authority exchange_rate props`)
const FLAGS = names('approve auto_vest fill_or_kill allow_votes allow_curation_rewards')
const ACCOUNTS = names(`from to from_account to_account delegator delegatee account witness proxy voter author
  parent_author owner creator receiver proposal_owner agent who publisher`)

/** Which of two values a link's author meant is a guess. An empty value is a missing one. */
export function onlyValueOf(parameters: URLSearchParams, name: string): string | undefined {
  const [value, other] = new Set(parameters.getAll(name).filter(Boolean))
  if (other !== undefined) throw new FailureError('invalid', `${name} is given twice.`)
  // A browser puts this character in place of bytes that are not UTF-8.
  if (value?.includes('\uFFFD')) throw new FailureError('invalid', `${name} is not UTF-8.`)
  return value
}

function valueOf(field: string, text: string): unknown {
  // The `owner` of an order is an account, and that of an account is an authority.
  if (STRUCTURES.has(field) || (field === 'owner' && text.startsWith('{'))) {
    const value = tryJson(text) ?? text
    assertShallow(value)
    return field === 'proposal_ids' && typeof value === 'number' ? [value] : value
  }
  if (FLAGS.has(field)) return /^[01]$/.test(text) ? Number(text) : text.toLowerCase()
  return ACCOUNTS.has(field) ? normaliseAccount(text) : text
}

/** Parameters that are not fields of the operation are ignored. */
export function bodyInQuery(name: string, { searchParams, search, hash }: URL): Operation[1] {
  if (!hasShape(name)) return {}
  if (hash && /[?&]memo=[^&]*$/.test(search)) throw new FailureError('invalid', 'memo is cut short by a #.')
  const parameters = new URLSearchParams([...searchParams].map(([field, value]) => [presentNameOf(field), value]))
  // An account update with an owner must be refused, and not sent without it.
  const fields = [...Object.keys(entriesOf(SHAPES[name])), ...(name.startsWith('account_update') ? ['owner'] : [])]
  return Object.fromEntries(
    fields.flatMap((field) => {
      const text = onlyValueOf(parameters, field)
      return text === undefined ? [] : [[field, valueOf(field, text)]]
    }),
  )
}

function decodeSegment(segment = ''): string {
  try {
    return decodeURIComponent(segment)
  } catch {
    throw new FailureError('invalid', 'its path is not UTF-8.')
  }
}

export function shortcutOperation(action: string, [name, amount, memo, ...rest]: string[]): Operation {
  const account = normaliseAccount(decodeSegment(name))
  if (action === 'transfer' && rest.length === 0)
    return ['transfer', { to: account, amount: decodeSegment(amount), memo: decodeText(memo ?? '') }]
  if (action !== 'follow' || amount) throw new FailureError('invalid', 'the operation is unknown.')
  const json = JSON.stringify(['follow', { follower: '__signer', following: account, what: ['blog'] }])
  return ['custom_json', { id: 'follow', json }]
}
