import type { Movement } from '../../../messages/movement.ts'
import type { ActivityEntry } from '../../../messages/popup.ts'
import { statusOf } from '../../../messages/status.ts'
import { phrase, siteName, t, visibleLines } from '../../shared/text.ts'
import { asText, type Cell, toCsv } from './csv.ts'

const COLUMNS = [
  'time',
  'site',
  'account',
  'status',
  'what',
  'amount',
  'currency',
  'receiver',
  'memo',
  'transaction',
  'kind',
] as const

const memoText = (memo = '') => (memo === '#' ? t('hashMemo') : visibleLines(memo))

/** One line for each movement, so that a batch can be added up. The first has the words of the whole request. */
function linesOf(entry: ActivityEntry): Cell[][] {
  const { endedAt, origin, account = '', transaction = '', summary, movements = [] } = entry
  const time = new Date(endedAt).toISOString().slice(0, 19).replace('T', ' ')
  // The site broadcasts what was only signed, and we do not know whether it did.
  const status = t(entry.isOnlySigned && entry.status === 'approved' ? 'status_signedOnly' : statusOf(entry).label)
  const lines: Partial<Movement>[] = movements.length > 0 ? movements : [{}]
  return lines.map(({ kind, from = account, to = '', amount, asset = '', memo }, at) => [
    time,
    ...[siteName(origin), from, status, at === 0 ? summary.map(phrase).join(' · ') : ''].map(asText),
    amount ? { number: amount } : '',
    ...[asset, to, memoText(memo), transaction, kind ? t(`movement_${kind}`) : ''].map(asText),
  ])
}

export function exportActivity(entries: ActivityEntry[]): void {
  const rows = [COLUMNS.map((name) => t(`column_${name}`)), ...entries.flatMap(linesOf)]
  const file = new Blob([toCsv(rows, navigator.language)], { type: 'text/csv;charset=utf-8' })
  const download = `hive-activity-${new Date().toISOString().slice(0, 10)}.csv`
  // The address is not revoked: it lasts only as long as the popup, and the download may not have begun.
  Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download }).click()
}
