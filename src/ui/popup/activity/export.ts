import type { ActivityEntry, Phrase } from '../../../messages/popup.ts'
import { phrase, siteName, t, visibleLines } from '../../shared/text.ts'
import { isAmount, transferIn } from '../../shared/transfers.ts'
import { asText, type Cell, toCsv } from './csv.ts'
import { statusOf } from './status.ts'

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
] as const

const isMemo = ({ key }: Phrase) => key === 'memo' || key === 'privateMemo'

function memoText(memo?: Phrase): string {
  const text = memo?.args?.[0]
  return typeof text === 'string' ? visibleLines(text) : memo ? phrase(memo) : ''
}

/** Each operation with the lines beneath it. */
function operationsIn(summary: Phrase[]): [Phrase, ...Phrase[]][] {
  const operations: [Phrase, ...Phrase[]][] = []
  for (const line of summary) {
    const last = operations.at(-1)
    if (last && (line.minor || line.tone)) last.push(line)
    else if (line.key !== 'task_transaction') operations.push([line])
  }
  return operations
}

/** One line for each operation, so that a batch of transfers can be added up. */
function linesOf(entry: ActivityEntry): Cell[][] {
  const { endedAt, origin, account = '', transaction = '', summary } = entry
  const time = new Date(endedAt).toISOString().slice(0, 19).replace('T', ' ')
  // The site broadcasts what was only signed, and we do not know whether it did.
  const isOnlySigned = summary[0]?.key === 'task_transaction' && entry.status === 'approved'
  const status = t(isOnlySigned ? 'status_signedOnly' : statusOf(entry).label)
  return operationsIn(summary).map((lines) => {
    const [main] = lines
    const amount = main.args?.find(isAmount)
    const what = lines
      .filter((line) => !isMemo(line))
      .map(phrase)
      .join(' · ')
    return [
      time,
      ...[siteName(origin), account, status, what].map(asText),
      amount ? { number: amount.number } : '',
      ...[amount?.unit ?? '', transferIn(main)?.receiver ?? '', memoText(lines.find(isMemo)), transaction].map(asText),
    ]
  })
}

export function exportActivity(entries: ActivityEntry[]): void {
  const rows = [COLUMNS.map((name) => t(`column_${name}`)), ...entries.flatMap(linesOf)]
  const file = new Blob([toCsv(rows, navigator.language)], { type: 'text/csv;charset=utf-8' })
  const download = `hive-activity-${new Date().toISOString().slice(0, 10)}.csv`
  // The address is not revoked: it lasts only as long as the popup, and the download may not have begun.
  Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download }).click()
}
