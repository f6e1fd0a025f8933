// What operations leave standing on an account, and the calls that list it. Nothing here ever falls due.
import { decimalOf, isZero, unitsOf } from '../hive/operations/amounts.ts'
import { actorOf, parsedBodyOf } from '../hive/operations/index.ts'
import type { BodyOf, OperationName } from '../hive/operations/shapes.ts'
import type { Operation } from '../messages/provider.ts'
import { type Account, NEVER } from './accounts.ts'
import { chainTime } from './chain.ts'

const HOUR_MS = 3_600_000
const POWER_DOWN_WEEKS = 13n
const MOST_PER_PAGE = 1000

type ListName = 'routes' | 'savings' | 'recurrent' | 'delegations' | 'credits' | 'recovery'

const inHours = (hours: number) => chainTime(Date.now() + hours * HOUR_MS)

export function createLastingAccess(account: (name: string) => Account) {
  const lists = new Map<string, Map<string, object>>()

  function listOf(what: ListName, name: string): Map<string, object> {
    const list = lists.get(`${what} ${name}`) ?? new Map<string, object>()
    lists.set(`${what} ${name}`, list)
    return list
  }

  function put(what: ListName, name: string, key: string, row: object | false): void {
    if (row) listOf(what, name).set(key, row)
    else listOf(what, name).delete(key)
  }

  const all = (what: ListName, name: string) => [...listOf(what, name).values()]

  function page(what: ListName, name: string, start: string, limit: number): object[] {
    if (limit > MOST_PER_PAGE) throw new Error(`limit of ${limit} is greater than maximum allowed`)
    const rows = [...listOf(what, name)].filter(([key]) => key >= start).sort(([a], [b]) => (a < b ? -1 : 1))
    return rows.slice(0, limit).map(([, row]) => row)
  }

  function update({ account: name, ...fields }: { account: string }): void {
    const given = Object.entries(fields).filter(([field, value]) => value && field in account(name))
    Object.assign(account(name), Object.fromEntries(given))
  }

  function delegateCredits({ id, json }: BodyOf<'custom_json'>): void {
    if (id !== 'rc') return
    const [action, given] = [JSON.parse(json)].flat() as [
      unknown,
      { from: string; delegatees?: string[]; max_rc: number | string }?,
    ]
    if (action !== 'delegate_rc' || !Array.isArray(given?.delegatees)) return
    const { from, delegatees, max_rc } = given
    for (const to of delegatees) put('credits', from, to, Number(max_rc) > 0 && { from, to, delegated_rc: max_rc })
  }

  const effects: { [Name in OperationName]?: (op: BodyOf<Name>) => void } = {
    account_update: update,
    account_update2: update,
    custom_json: delegateCredits,
    account_witness_proxy: ({ account: name, proxy }) =>
      Object.assign(account(name), { proxy }, proxy && { witness_votes: [] }),
    account_witness_vote({ account: name, witness, approve }) {
      const others = account(name).witness_votes.filter((other) => other !== witness)
      account(name).witness_votes = approve ? [...others, witness].sort() : others
    },
    withdraw_vesting: ({ account: name, vesting_shares: shares }) =>
      Object.assign(account(name), {
        to_withdraw: Number(unitsOf(shares)),
        withdrawn: 0,
        vesting_withdraw_rate: `${decimalOf(unitsOf(shares) / POWER_DOWN_WEEKS, 6)} VESTS`,
        next_vesting_withdrawal: isZero(shares) ? NEVER : inHours(7 * 24),
      }),
    set_withdraw_vesting_route: (op) => put('routes', op.from_account, op.to_account, op.percent > 0 && op),
    transfer_from_savings: (op) => put('savings', op.from, String(op.request_id), { ...op, complete: inHours(3 * 24) }),
    cancel_transfer_from_savings: (op) => put('savings', op.from, String(op.request_id), false),
    recurrent_transfer({ extensions, executions, ...op }) {
      const pair_id = extensions[0]?.value.pair_id ?? 0
      const row = { ...op, pair_id, trigger_date: inHours(op.recurrence), remaining_executions: executions - 1 }
      put('recurrent', op.from, `${op.to} ${pair_id}`, !isZero(op.amount) && row)
    },
    delegate_vesting_shares: (op) => put('delegations', op.delegator, op.delegatee, !isZero(op.vesting_shares) && op),
  }

  function changeRecoveryAccount({ account_to_recover, new_recovery_account: recovery_account }: Operation[1]): void {
    const name = String(account_to_recover)
    const row = { account_to_recover, recovery_account, effective_on: inHours(30 * 24) }
    put('recovery', name, '', recovery_account !== account(name).recovery_account && row)
  }

  return {
    /** Throws as the chain does. */
    check(operation: Operation): void {
      if (operation[0] === 'account_witness_vote' && account(actorOf(operation) ?? '').proxy)
        throw new Error('A proxy is currently set, please clear the proxy before voting for a witness.')
    },
    apply(operation: Operation): void {
      const [[name], body] = [operation, parsedBodyOf(operation)]
      if (name === 'change_recovery_account') changeRecoveryAccount(operation[1])
      else if (body) effects[name as OperationName]?.(body as never)
    },
    methods: {
      get_withdraw_routes: ([name]: [string]) => all('routes', name),
      get_savings_withdraw_from: ([name]: [string]) => all('savings', name),
      find_recurrent_transfers: ([name]: [string]) => all('recurrent', name),
      get_vesting_delegations: ([name, start, limit]: [string, string, number]) =>
        page('delegations', name, start, limit),
      list_rc_direct_delegations: ([[name, start], limit]: [[string, string], number]) =>
        page('credits', name, start, limit),
      find_change_recovery_account_requests: ({ accounts }: { accounts: string[] }) => ({
        requests: accounts.flatMap((name) => all('recovery', name)),
      }),
    },
  }
}
