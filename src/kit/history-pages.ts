// An account's transfers, a page at a time, from a Hive node and from Hive Engine's history service.
import * as v from 'valibot'
import { chainTime, id } from '../hive/nodes/chain-reads.ts'
import { answerIn, fetchJson, queryNode } from '../hive/nodes/client.ts'
import { whole } from '../hive/nodes/queries.ts'
import { plainObject } from '../messages/input.ts'
import { inTurn } from './nodes.ts'
import { type Payment, readAmount } from './transfers.ts'

export interface Row {
  /** It rises with time. Several rows may share one. */
  position: number
  /** Tells it from every other row of this history. */
  key: string
  time: number
  transfer?: Payment
}

/** `next` is the position from which to read on towards the past, and below zero at the history's start. */
export interface Page {
  rows: Row[]
  next: number
}

/** With no `start` it gives the newest few. Undefined if the server gives no answer. */
export type ReadPage = (start?: number) => Promise<Page | undefined>

const ONLY_TRANSFERS = 4
const HIVE_PAGE = { newest: 200, older: 1000, mostBytes: 16 * 1024 * 1024, timeoutMs: 8000 }

const hiveRow = v.pipe(
  v.tuple([
    whole,
    v.object({ trx_id: id, block: whole, timestamp: chainTime, op: v.tuple([v.string(), plainObject]) }),
  ]),
  v.transform(([position, { trx_id, block, timestamp: time, op }]): Row => {
    const [name, { from, to, amount, memo }] = op
    const transfer = {
      id: trx_id,
      block,
      from: String(from),
      to: String(to),
      amount: readAmount(amount) ?? '',
      memo: String(memo),
    }
    return { position, key: String(position), time, transfer: name === 'transfer' ? transfer : undefined }
  }),
)

/** A short page is not the last: plain hived stops after 2,000 entries of any kind. */
const hivePage = v.pipe(
  v.array(hiveRow),
  v.maxLength(HIVE_PAGE.older),
  v.transform((rows): Page => ({
    rows,
    next: rows.length > 0 ? Math.min(...rows.map(({ position }) => position)) - 1 : -1,
  })),
)

/** If those hold no transfer, its error says where to go on. */
function pageInError(message: string): Page | undefined {
  const next = /set start=(\d{1,15})/.exec(message)?.[1]
  return next ? { rows: [], next: Number(next) } : undefined
}

export const hivePages =
  (url: string, account: string): ReadPage =>
  (start) => {
    const { newest, older, mostBytes, timeoutMs } = HIVE_PAGE
    const params = [account, start ?? -1, start === undefined ? newest : Math.min(older, start + 1), ONLY_TRANSFERS, 0]
    const query = {
      method: 'condenser_api.get_account_history',
      params,
      schema: hivePage,
      inError: pageInError,
      mostBytes,
    }
    return inTurn(url, 'history', () =>
      queryNode(url, query, { timeoutMs: start === undefined ? undefined : timeoutMs }),
    )
  }

const TOKEN_PAGE = { newest: 50, older: 500 }
/** No block holds more pages of transfers. */
const MOST_PAGES_IN_SECOND = 40

const text = v.nullish(v.unknown(), '')

/** Other operations are listed too, each with fields of its own. */
const tokenRows = v.array(
  v.pipe(
    v.object({
      timestamp: whole,
      transactionId: v.string(),
      ...{ from: text, to: text, symbol: text, quantity: text, memo: text },
    }),
    v.transform(({ timestamp, transactionId, ...row }): Row => {
      const amount = readAmount(`${String(row.quantity)} ${String(row.symbol)}`)
      const [id = '', from, to, memo] = [
        /^[0-9a-f]{40}/.exec(transactionId)?.[0],
        String(row.from),
        String(row.to),
        String(row.memo),
      ]
      return {
        position: timestamp,
        key: transactionId,
        time: timestamp * 1000,
        transfer: id && amount ? { id, block: 0, from, to, amount, memo } : undefined,
      }
    }),
  ),
)

/** The service pages by the second, and a page can end within one. */
export const tokenPages =
  (url: string, account: string): ReadPage =>
  async (start) => {
    const [rows, limit] = [[] as Row[], start === undefined ? TOKEN_PAGE.newest : TOKEN_PAGE.older]
    const range: Record<string, string> =
      start === undefined ? {} : { timestampStart: '1', timestampEnd: String(start) }
    for (let pages = 0; pages < MOST_PAGES_IN_SECOND; pages++) {
      const query = new URLSearchParams({ account, limit: String(limit), offset: String(rows.length), ...range })
      const page = await inTurn(url, 'history', async () => {
        const reply = await fetchJson(`${url.replace(/\/$/, '')}/accountHistory?${query}`, {})
        return 'answer' in reply ? answerIn(tokenRows, reply.answer) : reply
      })
      if (!page) return undefined
      rows.push(...page.slice(0, limit))
      const next = page.length < limit ? -1 : (rows.at(-1)?.position ?? -1)
      if (start === undefined || next < start) return { rows, next }
    }
    return undefined
  }
