// Activity as a spreadsheet. Its cells are typed, so no spreadsheet's language can change a number or run a text.
import { writeXlsxStream } from 'hucre/xlsx'
import type { Movement } from '../../../messages/movement.ts'
import type { ActivityEntry } from '../../../messages/popup.ts'
import { newestFirst } from '../../../messages/rows.ts'
import { hasLeftAccount, statusOf } from '../../../messages/status.ts'
import { abridged } from '../../../messages/text.ts'
import { phrase, siteName, t, visibleLines } from '../../shared/text.ts'
import { readInPieces } from './record.ts'

const AMOUNT = { width: 14, style: { numFmt: '0.000#####' } }

const COLUMNS = {
  time: { width: 19, style: { numFmt: 'yyyy-mm-dd hh:mm:ss' } },
  site: { width: 28 },
  account: { width: 16 },
  status: { width: 14 },
  what: { width: 50 },
  amount: AMOUNT,
  currency: { width: 10 },
  receiver: { width: 16 },
  memo: { width: 36 },
  transaction: { width: 42 },
  kind: { width: 22 },
  asked: AMOUNT,
}

/** A cell holds 32,767 characters. */
const CELL_ROOM = 32_000
/** Beyond these a batch has only more movements, and each has its line. */
const LINES_TOLD = 20

/** A spreadsheet would read `_x0041_` as the letter A. */
const textCell = (text?: string) =>
  text ? abridged(visibleLines(text), CELL_ROOM).replace(/_(?=x[0-9a-f]{4}_)/gi, '_x005F_') : null

const memoText = (memo = '') => (memo === '#' ? t('hashMemo') : memo)

/** One line for each movement, so that a batch can be added up. The first has the words of the request. */
function linesOf(entry: ActivityEntry) {
  const { endedAt, origin, account = '', transaction, summary, movements = [] } = entry
  // The site broadcasts what was only signed, and we do not know whether it did.
  const status = t(entry.isOnlySigned && entry.status === 'approved' ? 'status_signedOnly' : statusOf(entry).label)
  const what = summary.slice(0, LINES_TOLD).map(phrase).join(' · ') + (summary.length > LINES_TOLD ? ' …' : '')
  const lines: (Movement | undefined)[] = movements.length > 0 ? movements : [undefined]
  return lines.map((movement, at) => {
    const { kind, from = account, to, amount, asset, memo } = movement ?? {}
    const asked = amount ? Number(amount) : null
    return [
      new Date(endedAt),
      ...[siteName(origin), from, status, at === 0 ? what : ''].map(textCell),
      movement && hasLeftAccount(movement, entry) ? asked : null,
      ...[asset, to, memoText(memo), transaction, kind && t(`movement_${kind}`)].map(textCell),
      asked,
    ]
  })
}

/** `older` are the orders of rows in the record of payments. */
export interface Rows {
  latest: ActivityEntry[]
  older: number[]
}

async function* allLines({ latest, older }: Rows, onProgress: (share: number) => void) {
  let waiting = latest
  for await (const { rows, share } of readInPieces(older)) {
    const oldest = rows.at(-1)?.order ?? Infinity
    for (const row of [...waiting.filter(({ order }) => order > oldest), ...rows].sort(newestFirst)) yield* linesOf(row)
    waiting = waiting.filter(({ order }) => order <= oldest)
    onProgress(share)
  }
  for (const row of waiting) yield* linesOf(row)
}

export async function exportActivity(rows: Rows, onProgress: (share: number) => void): Promise<void> {
  const columns = Object.entries(COLUMNS).map(([name, column]) => ({
    ...column,
    header: t(`column_${name as keyof typeof COLUMNS}`),
  }))
  const stream = writeXlsxStream(allLines(rows, onProgress), {
    name: t('tab_activity'),
    columns,
    freezePane: { rows: 1 },
  })
  const headers = { 'content-type': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' }
  const href = URL.createObjectURL(await new Response(stream, { headers }).blob())
  // The address is not revoked: it lasts only as long as the popup, and the download may not have begun.
  Object.assign(document.createElement('a'), {
    href,
    download: `hive-activity-${new Date().toISOString().slice(0, 10)}.xlsx`,
  }).click()
}
