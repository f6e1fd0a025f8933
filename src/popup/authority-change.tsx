import type { AuthorityChange } from '../messages/task.ts'
import { t, visible } from './text.ts'

type Holders = AuthorityChange['before']

const HolderList = ({
  holders,
  others,
  change,
}: {
  holders: Holders
  others: Holders
  change: 'added' | 'removed'
}) => (
  <ul>
    {holders.map(([name, weight]) => {
      const changed = !others.some(([other]) => other === name)
      return (
        <li class={changed ? change : undefined}>
          <code>{visible(name)}</code> {t('weight', String(weight))}
          {changed && `, ${t(change)}`}
        </li>
      )
    })}
  </ul>
)

export const ChangeView = ({ role, threshold, before, after }: AuthorityChange) => (
  <div class="change">
    <p class="minor">{t(`authority_${role}`, String(threshold))}</p>
    <h3>{t('before')}</h3>
    <HolderList holders={before} others={after} change="removed" />
    <h3>{t('after')}</h3>
    <HolderList holders={after} others={before} change="added" />
  </div>
)
