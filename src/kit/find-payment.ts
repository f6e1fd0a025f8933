// Finds an invoice's payment by its memo, with no transaction id and no store.
import { hivePages, tokenPages } from './history-pages.ts'
import { hasAnsweredSince, type Source, transfersWith, untilNextPoll } from './history.ts'
import type { Invoice } from './invoices.ts'
import { agreed, quorumOf, shared } from './nodes.ts'
import { transfersIn, type Unknown } from './transactions.ts'
import {
  type NodeOptions,
  parseAccount,
  parseAmount,
  type Payment,
  PaymentError,
  referenceIn,
  type Servers,
  serversFor,
} from './transfers.ts'
import { keepLooking, type Look, type WaitOptions } from './waiting.ts'

export interface FoundPayment extends Payment {
  /** Any other transfers for this invoice so far, such as a second payment. */
  others: Payment[]
}

export type FindOptions = NodeOptions & WaitOptions

/** The clock of the server that made the invoice may have been ahead of the chain's. */
const CLOCK_MARGIN_MS = 3_600_000
/** Each token transfer takes reads of its own to confirm. The largest of the wrong ones are, up to this many. */
const MOST_CONFIRMED = 20
const CONFIRMED_KEPT_MS = 600_000

interface Wanted {
  amount: string
  reference: string
  since: number
}

/** Equal transfers in one transaction are told apart by counting them. */
function keysOf(transfers: Payment[]): string[] {
  const counts = new Map<string, number>()
  return transfers
    .map((transfer) => JSON.stringify(transfer))
    .map((json) => json + counts.set(json, (counts.get(json) ?? 0) + 1).get(json))
}

/** Those that enough nodes show. The right amount is among them only if those agree on its first transfer. */
async function coinsFor({ amount, reference, since }: Wanted, sources: Source[]): Promise<Payment[] | Unknown> {
  const urls = sources.map(({ url }) => url)
  const read = (url: string) => transfersWith(reference, since, sources[urls.indexOf(url)] as Source)
  const result = await agreed(urls, read, (list) => JSON.stringify(list.find((one) => one.amount === amount)) ?? null)
  if (!result) return 'node_error'
  const shown = new Map<string, { transfer: Payment; nodes: number }>()
  for (const list of result.answers) {
    for (const [at, key] of keysOf(list).entries())
      shown.set(key, { transfer: list[at] as Payment, nodes: (shown.get(key)?.nodes ?? 0) + 1 })
  }
  const transfers = [...shown.values()].filter(({ nodes }) => nodes >= quorumOf(urls)).map(({ transfer }) => transfer)
  const isDisputed = !result.isAgreed && result.answers.some((list) => list.some((one) => one.amount === amount))
  return isDisputed ? transfers.filter((one) => one.amount !== amount) : transfers
}

const quantityOf = ({ amount }: Payment) => parseFloat(amount)

/** The history only says where to look. Hive and Hive Engine's nodes then say what happened. */
async function tokensFor(
  { amount, reference, since }: Wanted,
  source: Source,
  servers: Servers,
): Promise<Payment[] | Unknown> {
  const listed = await transfersWith(reference, since, source)
  if (!listed) return 'node_error'
  const [right, wrong] = [listed.filter((one) => one.amount === amount), listed.filter((one) => one.amount !== amount)]
  const chosen = [...right, ...wrong.sort((a, b) => quantityOf(b) - quantityOf(a))].slice(0, MOST_CONFIRMED)
  const confirm = (id: string) =>
    shared(
      JSON.stringify([id, servers]),
      () => transfersIn(id, servers),
      (found) => (typeof found === 'string' ? untilNextPoll() : CONFIRMED_KEPT_MS),
    )
  const results = await Promise.all([...new Set(chosen.map(({ id }) => id))].map(confirm))
  // A later payment must not be taken for the first.
  if (right.length > 0 && typeof results[0] === 'string') return results[0]
  const transfers = results.flatMap((found) => (typeof found === 'string' ? [] : found.map(({ payment }) => payment)))
  return transfers.filter(({ to, memo }) => to === source.account && referenceIn(memo) === reference)
}

/** Resolves with the first transfer of the right amount, once that is irreversible. Asked again, it gives the same one. */
export async function findPayment(invoice: Omit<Invoice, 'link'>, options: FindOptions = {}): Promise<FoundPayment> {
  const [account, amount, started] = [parseAccount(invoice.to, 'to'), parseAmount(invoice.amount), performance.now()]
  const [reference, since] = [
    referenceIn(String(invoice.memo)),
    new Date(invoice.createdAt).getTime() - CLOCK_MARGIN_MS,
  ]
  if (!reference || Number.isNaN(since)) throw new TypeError('invoice must be what createInvoice gave')
  const [wanted, servers] = [{ amount, reference, since }, serversFor(amount, options)]
  const history = servers.tokens?.history
  if (servers.tokens && !history) throw new TypeError('hiveEngine.history must be given for a token')
  const sources = servers.hive.map((url) => ({ url, account, readPage: hivePages(url, account) }))
  const tokenSource = history
    ? { url: `tokens ${history}`, account, readPage: tokenPages(history, account) }
    : undefined

  async function look(): Promise<Look<FoundPayment>> {
    const lists = await Promise.all([
      coinsFor(wanted, sources),
      tokenSource ? tokensFor(wanted, tokenSource, servers) : [],
    ])
    const own = lists[Number(tokenSource !== undefined)]
    if (typeof own === 'string') return { error: new PaymentError(own) }
    const transfers = lists.flatMap((list) => (typeof list === 'string' ? [] : list)).map((one) => ({ ...one }))
    const payment = transfers.find((one) => one.amount === amount)
    // Anyone can copy a memo, so a wrong transfer does not end the wait.
    if (!payment) return { error: new PaymentError(transfers.length > 0 ? 'wrong_payment' : 'not_yet', transfers) }
    return { found: { ...payment, others: transfers.filter((one) => one !== payment) } }
  }

  /** A long history may still be being read. */
  const unanswered = () =>
    new PaymentError(
      sources.filter((one) => hasAnsweredSince(one, started)).length >= quorumOf(servers.hive)
        ? 'not_yet'
        : 'node_error',
    )
  // A timer may ring a moment early, and would then get the last answer again.
  return keepLooking(look, options, () => untilNextPoll() + 20, unanswered)
}
