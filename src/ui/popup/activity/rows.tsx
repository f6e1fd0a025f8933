import { Fragment } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { ActivityEntry, View } from '../../../messages/popup.ts'
import { statusOf } from '../../../messages/status.ts'
import { sendCommand } from '../../shared/background.ts'
import { formatClock, formatCount, formatDay, t } from '../../shared/text.ts'
import { EndedCard, StatusChip } from './ended-card.tsx'
import { isVote, runsOf } from './search.ts'

/** Tells the background once the user has had a transaction's row in view, which starts its last ten minutes. */
function Row({ entry, view, isNew }: { entry: ActivityEntry; view: View; isNew?: boolean }) {
  const element = useRef<HTMLElement>(null)
  const { order, status, transaction } = entry
  useEffect(() => {
    if (status !== 'approved' || !transaction || !element.current) return
    const observer = new IntersectionObserver(
      (changes) => {
        if (changes.some(({ isIntersecting }) => isIntersecting) && document.hasFocus())
          sendCommand('seenRow', { order })
      },
      { threshold: 0.5 },
    )
    observer.observe(element.current)
    return () => observer.disconnect()
  }, [status, transaction])
  return <EndedCard entry={entry} view={view} isNew={isNew} element={element} />
}

export type Run = [ActivityEntry, ...ActivityEntry[]]

function FoldedVotes({ run, view }: { run: Run; view: View }) {
  const [isOpen, setOpen] = useState(false)
  return (
    <details class="votes" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <strong>{t('voteCount', formatCount(run.length))}</strong> <time>{formatClock(run[0].endedAt)}</time>
        <StatusChip {...run[0]} />
      </summary>
      {isOpen && run.map((entry) => <Row key={entry.order} entry={entry} view={view} />)}
    </details>
  )
}

const dayOf = ({ endedAt }: ActivityEntry) => new Date(endedAt).toDateString()

/** Votes of one day that follow each other and ended alike are one run. A marked row stands alone. */
export const foldVotes = (entries: ActivityEntry[], marked: ReadonlySet<number>): Run[] =>
  runsOf(entries, (entry) =>
    isVote(entry) && !marked.has(entry.order) ? `${dayOf(entry)} ${statusOf(entry).label}` : undefined,
  )

export function Days({ runs, view, marked }: { runs: Run[]; view: View; marked: ReadonlySet<number> }) {
  return (
    <>
      {runsOf(runs, ([first]) => dayOf(first)).map((day) => (
        <Fragment key={dayOf(day[0][0])}>
          <h2 class="divider">{formatDay(day[0][0].endedAt)}</h2>
          {day.map((run) =>
            // A run grows at its top, so its oldest row names it.
            run.length > 1 ? (
              <FoldedVotes key={`votes ${run.at(-1)?.order}`} run={run} view={view} />
            ) : (
              <Row key={run[0].order} entry={run[0]} view={view} isNew={marked.has(run[0].order)} />
            ),
          )}
        </Fragment>
      ))}
    </>
  )
}
