import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { ACTIVITY_PAGE as PAGE } from '../../../messages/limits.ts'
import type { View } from '../../../messages/popup.ts'
import { sendCommand } from '../../shared/background.ts'
import { Field } from '../../shared/parts.tsx'
import { t } from '../../shared/text.ts'
import { ResendAll } from './ended-line.tsx'
import { ExportAndClear } from './export-and-clear.tsx'
import type { Indexed } from './row-words.ts'
import { Days, foldVotes, type Run } from './rows.tsx'
import { matcherFor } from './search.ts'
import { useRows } from './use-rows.ts'

const MORE = 100
const FARTHEST_MARK = 40

const FILTERS = ['all', 'payments', 'attention'] as const

/** The rows that the "!" was about stay marked for as long as this tab is open. */
function useMarks({ hasNews, news }: View): ReadonlySet<number> {
  const marked = useRef(new Set<number>()).current
  for (const order of news) marked.add(order)
  useEffect(() => void (hasNews && sendCommand('seenActivity', {})), [hasNews])
  return marked
}

export function Activity(view: View) {
  const [query, setQuery] = useState('')
  const [filter, setFilter] = useState<(typeof FILTERS)[number]>('all')
  const [limit, setLimit] = useState(PAGE)
  const [isSearching, setSearching] = useState(false)
  const marked = useMarks(view)
  const isMarked = ({ order }: { order: number }) => marked.has(order)
  const test = useMemo(() => {
    if (filter === 'all' && !query.trim()) return undefined
    const matches = matcherFor(query)
    const tests = {
      all: () => true,
      payments: ({ isPayment }: Indexed) => isPayment,
      attention: (row: Indexed) => row.needsAttention || isMarked(row) || view.resendable.includes(row.order),
    }
    return (row: Indexed) => tests[filter](row) && matches(row)
  }, [query, filter, marked.size, String(view.resendable)])
  const { rows, found, hasMore, share, isFaulty } = useRows(view, { test, limit, isSearching })
  const hasMarked =
    found.all.latest.some(isMarked) || (marked.size > 0 && found.all.older.some((order) => marked.has(order)))
  useEffect(() => {
    const row = document.querySelector('.ended.new')
    if (row) row.scrollIntoView({ block: 'nearest' })
    else if (hasMarked && !query) setFilter('attention')
  }, [hasMarked])
  if (!rows) return null
  if (found.all.latest.length === 0) return <p class="empty">{t('noActivity')}</p>

  const runs = query.trim() ? rows.map((entry): Run => [entry]) : foldVotes(rows, marked)
  // The list reaches down to the marked rows, unless they are so far down that drawing it would be slow.
  const toLastMarked = query ? 0 : runs.slice(0, FARTHEST_MARK).findLastIndex(([first]) => isMarked(first)) + 1
  const shown = runs.slice(0, Math.max(limit, toLastMarked))
  const narrow = (change: () => void) => (change(), setLimit(PAGE))
  const isEmpty = share === 1 && rows.length === 0 && !hasMore
  return (
    <>
      <div onFocusIn={() => setSearching(true)}>
        <Field
          label={t('findActivity')}
          name="search"
          type="search"
          value={query}
          onInput={(text) => narrow(() => setQuery(text))}
        />
      </div>
      <div class="actions filters">
        {FILTERS.map((name) => (
          <button aria-pressed={name === filter} onClick={() => narrow(() => setFilter(name))}>
            {t(`filter_${name}`)}
          </button>
        ))}
      </div>
      <ExportAndClear found={share === 1 ? found : undefined} all={share > 0 ? found.all : undefined} />
      {isFaulty && (
        <p class="notice" role="alert">
          {t('recordUnread')}
        </p>
      )}
      {test && share > 0 && share < 1 && !isFaulty && (
        <label class="minor progress">
          {t('searchingRecord')} <progress value={share} />
        </label>
      )}
      {filter !== 'payments' && !query && <ResendAll orders={view.resendable} shown={found.all.latest} />}
      <p class={isEmpty ? 'empty' : 'offscreen'} role="status">
        {isEmpty && t('nothingFound')}
      </p>
      <Days runs={shown} view={view} marked={marked} />
      {(hasMore || runs.length > shown.length) && (
        <button onClick={() => setLimit(shown.length + MORE)}>{t('showMore')}</button>
      )}
    </>
  )
}
