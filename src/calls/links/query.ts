// The forms of a link that people write by hand: `transfer?to=bob&amount=1 HIVE`, and `transfer/bob/1 HIVE`.
import { normaliseAccount } from '../../hive/account-name.ts'
import { hasShape, SHAPES } from '../../hive/operations/shapes.ts'
import { entriesOf, presentNameOf } from '../../hive/operations/struct.ts'
import { FailureError } from '../../messages/errors.ts'
import { assertShallow, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'
import { abridged } from '../../messages/text.ts'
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

/** Without what sets `vesting_shares`, `vesting-shares` and `vestingShares` apart. */
export const lettersOf = (name: string) => name.replace(/[-_]/g, '').toLowerCase()

const OWN_PARAMETERS = names('s a authority cb redirect_uri nb')
const TRACKING = /^(utm_\w+|[a-z]{1,4}clid|ref|ref_src|igshid|mc_[ce]id|_ga|_gl)$/i
/** An & or # in one of these ends it early, unless the link's author has escaped that. */
const TEXTS = names('memo json body title subject url json_meta json_metadata posting_json_metadata redirect_uri')
/** An empty one is a template that was not filled in, and the default may be the opposite of what was meant. */
export const NEVER_EMPTY = names('approve weight')

/** The parameters that are none of the link's own and no `fields`. Throws if one of them may be the rest of a text. */
export function strayParametersIn({ searchParams, hash, href }: URL, fieldOf: (name: string) => string | undefined) {
  const strays: string[] = []
  let previous = ''
  for (const [name, value] of searchParams) {
    const field = OWN_PARAMETERS.has(name) ? name : fieldOf(name)
    if (!field && !TRACKING.test(name)) {
      if (TEXTS.has(previous)) throw new FailureError('invalid', `${previous} is cut short by an &.`)
      if (value) strays.push(name)
      else if (/[=:]/.test(name)) throw unknownField(name)
    }
    if (field && NEVER_EMPTY.has(field) && !value) throw new FailureError('invalid', `${field} is empty.`)
    previous = field ?? ''
  }
  if (href.includes('#') && (TEXTS.has(previous) || /[&=]/.test(hash)))
    throw new FailureError('invalid', `${TEXTS.has(previous) ? previous : 'the link'} is cut short by a #.`)
  return strays
}

export const unknownField = (name: string) =>
  new FailureError('invalid', `${abridged(name, 40)} is no field of this operation.`)

export function bodyInQuery(name: string, url: URL): Operation[1] {
  if (!hasShape(name)) return {}
  // An account update with an owner must be refused, and not sent without it.
  const own = Object.keys(entriesOf(SHAPES[name]))
  const fields = [...own, ...(name.startsWith('account_update') ? ['owner'] : [])]
  const byLetters = new Map(fields.map((field) => [lettersOf(field), field]))
  const fieldOf = (given: string) => byLetters.get(lettersOf(presentNameOf(given)))
  const [stray] = strayParametersIn(url, fieldOf)
  const parameters = new URLSearchParams([...url.searchParams].map(([given, value]) => [fieldOf(given) ?? '', value]))
  const body = Object.fromEntries(
    fields.flatMap((field) => {
      const text = onlyValueOf(parameters, field)
      return text === undefined ? [] : [[field, valueOf(field, text)]]
    }),
  )
  // It may be the field that is left out, under a wrong name.
  if (stray !== undefined && own.some((field) => field !== 'extensions' && !(field in body))) throw unknownField(stray)
  return body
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
