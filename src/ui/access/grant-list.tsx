import { useId, useState } from 'preact/hooks'
import { canUndo, type Grant, idOf } from '../../hive/access/grants.ts'
import { formatCount, t, visible } from '../shared/text.ts'
import type { Reading } from './reading.ts'
import { adviceOn, deadlineOf, isDangerous, isListed, sentenceFor } from './words.ts'

const PAGE = 50

export interface Actions {
  account: string
  reading: Reading
  /** Both hold ids. */
  chosen: Set<string>
  undone: Set<string>
  isBusy: boolean
  choose(grants: Grant[], isChosen: boolean): void
  undo(grants: Grant[]): void
}

function Item({ grant, actions }: { grant: Grant; actions: Actions }) {
  const { account, reading, chosen, undone, isBusy } = actions
  const [id, label] = [idOf(grant), useId()]
  const [isUndone, deadline, advice] = [undone.has(id), deadlineOf(grant), adviceOn(grant)]
  const isOffered = canUndo(grant) && !isUndone
  const look = isUndone ? 'undone' : isDangerous(grant, account, reading) ? 'dangerous' : ''
  return (
    <li class={`grant ${look}`} data-kind={grant.kind} data-to={grant.to}>
      {isOffered && (
        <input
          type="checkbox"
          aria-labelledby={label}
          checked={chosen.has(id)}
          disabled={isBusy}
          onChange={(event) => actions.choose([grant], event.currentTarget.checked)}
        />
      )}
      <div>
        <p id={label} class="sentence">
          {sentenceFor(grant, reading)}
        </p>
        {grant.kind === 'key' && <code>{visible(grant.to)}</code>}
        {!isUndone && isListed(grant, reading) && <p class="notice grave">{t('grantListed')}</p>}
        {!isUndone && deadline && <p class="deadline">{deadline}</p>}
        {!isUndone && advice && <p class="minor">{advice}</p>}
      </div>
      {isUndone && <span class="chip approved">{t('grantUndone')}</span>}
      {isOffered && (
        <button aria-describedby={label} disabled={isBusy} onClick={() => actions.undo([grant])}>
          {t(
            grant.kind === 'open'
              ? 'grantClose'
              : 'role' in grant || grant.kind === 'proxy'
                ? 'grantRemove'
                : 'grantStop',
          )}
        </button>
      )}
    </li>
  )
}

export function GrantList({ grants, actions }: { grants: Grant[]; actions: Actions }) {
  const [limit, setLimit] = useState(PAGE)
  // One of the keys is the user's own, so each is chosen by itself.
  const offered = grants.filter((grant) => canUndo(grant) && grant.kind !== 'key' && !actions.undone.has(idOf(grant)))
  const areAllChosen = offered.every((grant) => actions.chosen.has(idOf(grant)))
  return (
    <>
      {offered.length > 1 && (
        <label class="toggle">
          <input
            type="checkbox"
            name="all"
            checked={areAllChosen}
            disabled={actions.isBusy}
            onChange={() => actions.choose(offered, !areAllChosen)}
          />
          {t('grantChooseAll', formatCount(offered.length))}
        </label>
      )}
      <ul>
        {grants.slice(0, limit).map((grant) => (
          <Item key={idOf(grant)} grant={grant} actions={actions} />
        ))}
      </ul>
      {grants.length > limit && (
        <div class="actions">
          <button onClick={() => setLimit(limit + 4 * PAGE)}>{t('showMore')}</button>
          <span class="minor">{t('grantsShown', formatCount(limit), formatCount(grants.length))}</span>
        </div>
      )}
    </>
  )
}
