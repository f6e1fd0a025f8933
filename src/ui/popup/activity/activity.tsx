import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { ActivityEntry, View } from '../../../messages/popup.ts'
import { newestFirst } from '../../../messages/rows.ts'
import { needsAttention } from '../../../messages/status.ts'
import { sendCommand } from '../../shared/background.ts'
import { useQuery } from '../../shared/hooks.tsx'
import { Field, focusOnMount } from '../../shared/parts.tsx'
import { t } from '../../shared/text.ts'
import { ResendAll } from './ended-line.tsx'
import { exportActivity } from './export.ts'
import { Days, foldVotes, type Run } from './rows.tsx'
import { search, searchTextOf } from './search.ts'

/** Few enough to draw between two keystrokes. */
const PAGE = 20
const MORE = 100
const FARTHEST_MARK = 40

const FILTERS = ['all', 'payments', 'attention'] as const

function ClearQuestion({ onClose }: { onClose(): void }) {
  function clear() {
    sendCommand('clearActivity', {})
    onClose()
  }
  return (
    <section class="card" id="clear" tabIndex={-1} ref={focusOnMount}>
      <p role="alert">{t('clearQuestion')}</p>
      <div class="actions">
        <button onClick={clear}>{t('clearConfirm')}</button>
        <button class="primary" onClick={onClose}>
          {t('clearKeep')}
        </button>
      </div>
    </section>
  )
}

/** The latest rows come first and are shown at once. The long record of payments follows. */
function useEntries({ revision, paymentsRevision }: View) {
  const latest = useQuery('activity', {}, revision)
  const payments = useQuery('payments', {}, paymentsRevision)
  useEffect(() => payments?.forEach(searchTextOf), [payments])
  const entries = useMemo(() => {
    const known = new Set(latest?.map(({ order }) => order))
    return latest && [...latest, ...(payments ?? []).filter(({ order }) => !known.has(order))].sort(newestFirst)
  }, [latest, payments])
  return { entries, isWhole: payments !== undefined }
}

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
  const [isClearing, setClearing] = useState(false)
  const [marked, { entries, isWhole }] = [useMarks(view), useEntries(view)]
  const isMarked = ({ order }: ActivityEntry) => marked.has(order)
  const hasMarked = entries?.some(isMarked)
  useEffect(() => {
    const row = document.querySelector('.ended.new')
    if (row) row.scrollIntoView({ block: 'nearest' })
    else if (hasMarked && !query) setFilter('attention')
  }, [hasMarked])
  if (!entries) return null
  if (entries.length === 0) return isWhole ? <p class="empty">{t('noActivity')}</p> : null

  const tests = {
    all: () => true,
    payments: ({ isPayment }: ActivityEntry) => isPayment,
    attention: (entry: ActivityEntry) =>
      needsAttention(entry) || isMarked(entry) || view.resendable.includes(entry.order),
  }
  const found = search(entries, query).filter(tests[filter])
  const runs = query.trim() ? found.map((entry): Run => [entry]) : foldVotes(found, marked)
  // The list reaches down to the marked rows, unless they are so far down that drawing it would be slow.
  const toLastMarked = query ? 0 : runs.slice(0, FARTHEST_MARK).findLastIndex(([first]) => isMarked(first)) + 1
  const shown = runs.slice(0, Math.max(limit, toLastMarked))
  const narrow = (change: () => void) => (change(), setLimit(PAGE))
  return (
    <>
      <Field
        label={t('findActivity')}
        name="search"
        type="search"
        value={query}
        onInput={(text) => narrow(() => setQuery(text))}
      />
      <div class="actions filters">
        {FILTERS.map((name) => (
          <button aria-pressed={name === filter} onClick={() => narrow(() => setFilter(name))}>
            {t(`filter_${name}`)}
          </button>
        ))}
      </div>
      <div class="actions end">
        <button
          class="quiet"
          id="export"
          title={t('exportHint')}
          disabled={!isWhole || found.length === 0}
          onClick={() => exportActivity(found)}
        >
          {t('export')}
        </button>
        {!isClearing && (
          <button class="quiet" id="clear-activity" onClick={() => setClearing(true)}>
            {t('clearActivity')}
          </button>
        )}
      </div>
      {isClearing && <ClearQuestion onClose={() => setClearing(false)} />}
      {filter !== 'payments' && !query && <ResendAll orders={view.resendable} shown={entries} />}
      <p class={found.length === 0 ? 'empty' : 'offscreen'} role="status">
        {found.length === 0 && isWhole && t('nothingFound')}
      </p>
      <Days runs={shown} view={view} marked={marked} />
      {runs.length > shown.length && <button onClick={() => setLimit(shown.length + MORE)}>{t('showMore')}</button>}
    </>
  )
}
