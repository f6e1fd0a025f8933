import { createHash } from 'node:crypto'
import * as v from 'valibot'
import { callResultsQuery } from '../../src/hive/nodes/engine-results.ts'
import { actorOf } from '../../src/hive/operations/index.ts'
import { newAccount } from '../../src/sandbox/accounts.ts'
import { transactionInfo } from '../../src/sandbox/hive-engine.ts'

const SLOT_MS = 3000
/** One slot in this many is missed, which skips its time but no number. */
const ROUND = 21
const CACHED_MS = { progress: 1000, block: 9000, transaction: 1000, history: 6000, account: 6000 }
const SERVICES = { progress: 'hived', block: 'hived', account: 'hived', transaction: 'history', history: 'history' }

export const blockAt = (time) => Math.floor(time / SLOT_MS) - Math.floor((Math.floor(time / SLOT_MS) + 1) / ROUND)
export const timeOf = (number) => (number + Math.floor(number / (ROUND - 1))) * SLOT_MS

export const HEALTHY = {
  lagMs: 0,
  historyLagMs: 0,
  hiveEngineLagMs: 0,
  finalityMs: 0,
  /** Services and kinds of read that give an error. */
  failing: [],
  /** The user's own tabs have used up the address's requests. */
  isLimited: false,
  /** A read that a guard waits for gets no answer. */
  isHung: false,
  /** The nodes that have these faults. All do, unless it is set. */
  only: undefined,
}

/** A chain, and public nodes as they are run: each part lags and fails by itself, behind a cache and a rate limit. */
export function createChain(time, violate) {
  const chain = { transactions: [], faults: HEALTHY, reads: [], cosigned: [], forks: false }
  const onFork = []
  const caches = new Map()
  const asked = new Map()

  /** `call` is the id of the page's call that it came from, and `mark` names the intent. It is lost if it expires. */
  chain.add = (operations, { mark, call, delayMs = 0, lifeMs = 60_000, signed = time.now } = {}) => {
    const [block, expiration] = [blockAt(time.now + delayMs) + 1, signed + lifeMs]
    const id = createHash('sha1').update(`${chain.transactions.length} ${time.now} ${call}`).digest('hex')
    const transaction = { id, block, mark, call, operations, expiration, ref_block_num: blockAt(signed) & 0xffff }
    if (timeOf(block - 1) < expiration) chain.transactions.push(transaction)
    return id
  }

  /** A transaction that only a fork has. Nodes show it in that block while they follow the fork, and never again. */
  chain.addToFork = (operations) => {
    const block = blockAt(time.now) + 1
    if (!chain.forks || block % 10 >= 3) throw new Error('The next block is not on a fork')
    const id = createHash('sha1').update(`fork ${time.now}`).digest('hex')
    const ref_block_num = blockAt(time.now) & 0xffff
    return onFork[onFork.push({ id, block, operations, expiration: time.now + 60_000, ref_block_num }) - 1]
  }

  function answer(read, { lagMs, historyLagMs, finalityMs }) {
    const [tip, head] = [blockAt(time.now), blockAt(time.now - lagMs)]
    // With `forks`, nodes follow another branch for the first three blocks of every ten, and then leave it.
    const forkedFrom = chain.forks && tip % 10 < 3 ? tip - (tip % 10) : Infinity
    const irreversible = Math.min(blockAt(time.now - lagMs - finalityMs), forkedFrom - 1)
    if (read.what === 'progress') return { head, irreversible, time: timeOf(head) }
    if (read.what === 'block') {
      if (read.number > head) return null
      const isOnFork = (number) => number >= forkedFrom
      const idOf = (number) => `${number}${isOnFork(number) ? ' fork' : ''}`
      const transactions = (isOnFork(read.number) ? onFork : chain.transactions).filter(
        ({ block }) => block === read.number,
      )
      return {
        block_id: idOf(read.number),
        previous: idOf(read.number - 1),
        timestamp: timeOf(read.number),
        transactions,
        transaction_ids: transactions.map(({ id }) => id),
      }
    }
    if (read.what === 'account') {
      const weight_threshold = chain.cosigned.includes(read.account) ? 2 : 1
      const authority = { weight_threshold, account_auths: [], key_auths: [['key', 1]] }
      return { active: authority, posting: authority }
    }
    const upTo = Math.min(irreversible, blockAt(time.now - lagMs - finalityMs - historyLagMs))
    const known = chain.transactions.filter(({ block }) => block <= upTo)
    if (read.what === 'history') {
      return known
        .filter(({ operations }) => actorOf(operations[0]) === read.account)
        .map(({ id, block, operations }) => ({ id, time: timeOf(block), op: operations[0] }))
    }
    const found = known.find(({ id }) => id === read.id)
    return found ? { ...found, block_num: found.block } : null
  }

  /** The two events that answer a `vet`. A node that is far behind stands for one that hangs. */
  /** Records that a test may edit. Unless it does, every account has far more than any test sends. */
  chain.accounts = new Map()
  chain.account = (name) => {
    if (!chain.accounts.has(name))
      chain.accounts.set(name, {
        ...newAccount(name),
        balance: '9000000.000 HIVE',
        hbd_balance: '9000000.000 HBD',
        routes: [],
      })
    return chain.accounts.get(name)
  }
  /** The accounts that requests have waited for. */
  chain.accountsRead = []

  chain.lookUp = ({ id, names, mustExist, accounts }) => {
    const { failing, isLimited, lagMs, isHung } = chain.faults
    const fromNode = (asked, what, answer) =>
      asked.length > 0 && !isHung ? [{ [what]: failing.includes('hived') || isLimited ? null : answer() }] : []
    chain.accountsRead.push(...accounts)
    return [
      { listed: names.filter((name) => name === 'bittres') },
      ...fromNode(lagMs < 120_000 ? mustExist : [], 'missing', () => mustExist.filter((name) => name === 'nobody')),
      ...fromNode(accounts, 'accounts', () => structuredClone(accounts.map(chain.account))),
    ].map((found) => ({ type: 'lookedUp', id, found }))
  }

  /** Hive Engine runs two blocks behind. Everyone has 1,000 of each token there. */
  chain.askHiveEngine = ({ broadcast, url, txid }) => {
    chain.count(url, { what: 'hiveEngine', txid })
    const head = blockAt(time.now - chain.faults.hiveEngineLagMs)
    const found = chain.transactions.find(({ id, block }) => txid.startsWith(id) && block <= head - 2)
    const answer = v.parse(
      callResultsQuery(txid).schema,
      transactionInfo(txid, found, () => ({ tokens: {} })),
    )
    const reply = chain.faults.failing.includes('hiveEngine') ? { fault: 'failed' } : { answer }
    return { type: 'hiveEngineRead', broadcast, url, reply }
  }

  /** Called when the background asks, which may be long before it hears. */
  chain.count = (url, read) => {
    chain.reads.push(read.number > blockAt(time.now) ? { what: 'miss' } : read)
    const times = asked.get(url) ?? asked.set(url, []).get(url)
    if (times.at(-100) > time.now - 60_000) violate('a node was asked over 100 times in a minute')
    times.push(time.now)
  }

  /** What readChain would give. */
  chain.read = (url, read) => {
    const faults = (chain.faults.only?.includes(url) ?? true) ? chain.faults : HEALTHY
    if (faults.isLimited) return { fault: 'limited' }
    if (faults.failing.includes(SERVICES[read.what]) || faults.failing.includes(read.what)) return { fault: 'failed' }
    const cache = caches.get(url) ?? caches.set(url, new Map()).get(url)
    const key = read.number ?? read.id ?? read.what + read.account
    const kept = cache.get(key)
    if (kept?.until > time.now) return kept.reply
    const reply = { answer: Object.assign({ answer: answer(read, faults) }, read) }
    const { answer: given } = reply.answer
    if (given && given.length !== 0) cache.set(key, { reply, until: time.now + CACHED_MS[read.what] })
    return reply
  }

  return chain
}
