// What nodes show that would keep operations from doing what they say. A read that fails shows nothing.
import type { PreflightWarning } from '../../messages/errors.ts'
import type { Movement } from '../../messages/movement.ts'
import type { Operation } from '../../messages/provider.ts'
import type { Facts } from '../../messages/task.ts'
import { isAccountName } from '../account-name.ts'
import { shortestDecimal, unitsOf, vestsToHivePower } from '../operations/amounts.ts'
import { balancesQuery, costsQuery, creditsQuery, delegationsQuery, existingQuery, tokensQuery } from './holdings.ts'
import { BLOCK_HEADER_BYTES, leastBytesOf, SMALLEST_BLOCK_BYTES } from '../operations/limits.ts'
import type { Query } from './client.ts'
import { actorOf } from '../operations/index.ts'
import { movementsIn } from '../operations/movements/index.ts'
import { blockSizeQuery, vestingQuery } from './queries.ts'
import { type Spending, spendingOf } from '../operations/spending.ts'

type RunQuery = <Answer>(query: Query<Answer>) => Promise<Answer>

export interface Sources {
  hive: RunQuery
  /** Absent when no Hive Engine node is set. */
  tokens?: RunQuery
  /** The time of day, in epoch milliseconds. */
  now: number
  /** The account has just been given funds, which nodes may not show yet. */
  isBehind?: boolean
  /** The price of VESTS, if it is known. Reads are few while the chain is being searched. */
  rate?: Facts['rate']
}

const REFILL_SECONDS = 432_000n
/** A batch may name any number of tokens or delegatees, and each takes a read. */
const MOST_READS_OF_A_KIND = 4

async function shortOf(
  { from, symbol, units }: Spending,
  account: string,
  sources: Sources,
): Promise<PreflightWarning[]> {
  if (from === 'tokens' || from === 'stake') {
    if (!sources.tokens) return []
    const has = (await sources.tokens(tokensQuery(account, symbol)))?.[from === 'stake' ? from : 'balance'] ?? '0.0'
    return unitsOf(has) < units ? [{ is: from, has: `${shortestDecimal(has)} ${symbol}` }] : []
  }
  const [held] = await sources.hive(balancesQuery(account))
  const has = held[`${from === 'savings' ? 'savings_' : ''}${symbol === 'HBD' ? 'hbd_' : ''}balance`]
  return unitsOf(has) < units ? [{ is: from, has }] : []
}

async function delegated(account: string, delegatee: string, hive: RunQuery): Promise<bigint> {
  const [first] = await hive(delegationsQuery(account, delegatee))
  return first && first.delegatee === delegatee ? unitsOf(first.vesting_shares) : 0n
}

async function inHivePower(vests: bigint, sources: Sources): Promise<string> {
  const rate = sources.rate ?? (await sources.hive(vestingQuery))
  return `${shortestDecimal(vestsToHivePower(String(vests), rate.hive, rate.vests))} HP`
}

/** People expect a delegation to add to the last one, and it replaces it. */
async function lowersDelegation(
  { to = '', amount = '' }: Movement,
  account: string,
  sources: Sources,
): Promise<PreflightWarning[]> {
  const { hive } = sources
  const [wanted, before] = [unitsOf(amount), await delegated(account, to, hive)]
  if (wanted >= before) return []
  const [has, loses] = [await inHivePower(before, sources), await inHivePower(before - wanted, sources)]
  return [{ is: 'delegation', name: to, has, loses }]
}

async function tooLongForBlock(operations: Operation[], { hive }: Sources): Promise<PreflightWarning[]> {
  const bytes = leastBytesOf(operations)
  if (bytes <= SMALLEST_BLOCK_BYTES - BLOCK_HEADER_BYTES) return []
  const mostBytes = (await hive(blockSizeQuery)).maximum_block_size - BLOCK_HEADER_BYTES
  return bytes > mostBytes ? [{ is: 'size', bytes, mostBytes }] : []
}

/** A delegation names its new total, and cannot grow into what is being powered down. */
async function shortOfPower(
  { kind, to = '', amount = '' }: Movement,
  account: string,
  sources: Sources,
): Promise<PreflightWarning[]> {
  const { hive } = sources
  const [held] = await hive(balancesQuery(account))
  const wanted = unitsOf(amount)
  let free = unitsOf(held.vesting_shares) - unitsOf(held.delegated_vesting_shares)
  if (kind === 'lent') {
    free -= held.to_withdraw - held.withdrawn
    if (wanted <= free) return []
    free = (free > 0n ? free : 0n) + (await delegated(account, to, hive))
  }
  return wanted <= free ? [] : [{ is: 'power', has: await inHivePower(free, sources) }]
}

async function shortOfCredits(
  operations: Operation[],
  account: string,
  { hive, now }: Sources,
): Promise<PreflightWarning[]> {
  const [
    {
      rc_accounts: [{ max_rc, rc_manabar }],
    },
    costOf,
  ] = await Promise.all([hive(creditsQuery(account)), hive(costsQuery)])
  const seconds = BigInt(Math.floor(now / 1000)) - rc_manabar.last_update_time
  const refilled = rc_manabar.current_mana + (seconds > 0n ? (max_rc * seconds) / REFILL_SECONDS : 0n)
  // Most claims are paid with credits, so their average says nothing of one that is paid with HIVE.
  const priced = operations.filter(([name, { fee }]) => name !== 'claim_account' || unitsOf(String(fee)) === 0n)
  const cost = priced.reduce((sum, [name]) => sum + costOf(name), 0n)
  return refilled < cost || max_rc < cost ? [{ is: 'credits' }] : []
}

export async function missingAmong(names: string[], hive: RunQuery): Promise<string[]> {
  const existing = names.length > 0 ? await hive(existingQuery(names)) : []
  return names.filter((name) => !existing.includes(name))
}

/** `receivers` are those that may not exist. The likeliest reason for a failure comes first. */
export async function findPreflightWarnings(
  operations: Operation[],
  account: string,
  receivers: string[],
  sources: Sources,
) {
  const own = movementsIn(operations).filter(({ from }) => from === account)
  const spending = sources.isBehind ? [] : spendingOf(own)
  const inPower = own.filter(({ asset, balance }) => asset === 'VESTS' && balance === 'stake')
  const delegations = inPower.filter(({ replaces }) => replaces)
  const searches = [
    tooLongForBlock(operations, sources),
    missingAmong(receivers.filter(isAccountName), sources.hive).then((names) =>
      names.map((name): PreflightWarning => ({ is: 'receiver', name })),
    ),
    ...spending.slice(0, MOST_READS_OF_A_KIND).map((one) => shortOf(one, account, sources)),
    ...inPower.slice(0, MOST_READS_OF_A_KIND).map((one) => shortOfPower(one, account, sources)),
    ...delegations.slice(0, MOST_READS_OF_A_KIND).map((one) => lowersDelegation(one, account, sources)),
    // The first signer pays for the whole transaction.
    ...(operations[0] && actorOf(operations[0]) === account ? [shortOfCredits(operations, account, sources)] : []),
  ]
  return (await Promise.all(searches.map((search) => search.catch(() => [])))).flat()
}
