import type { AuthorityChange } from '../../messages/popup.ts'
import { t, visible } from './text.ts'

type Side = AuthorityChange['after']

const Holders = ({ side, other, change }: { side: Side; other?: Side; change: 'added' | 'removed' }) => (
  <ul>
    {other?.threshold !== side.threshold && <li class={other && change}>{t('threshold', String(side.threshold))}</li>}
    {side.holders.map(([name, weight]) => {
      const changed = other?.holders.every((holder) => holder[0] !== name || holder[1] !== weight)
      return (
        <li class={changed ? change : undefined}>
          <code>{visible(name)}</code> {t('weight', String(weight))}
          {changed && `, ${t(change)}`}
        </li>
      )
    })}
  </ul>
)

export const ChangeView = ({ role, before, after }: AuthorityChange) => (
  <div class="change">
    <p class="minor">{t(`authority_${role}`, String(after.threshold))}</p>
    <h3>{t('before')}</h3>
    {before ? <Holders side={before} other={after} change="removed" /> : <p class="minor">{t('beforeUnknown')}</p>}
    <h3>{t('after')}</h3>
    <Holders side={after} other={before} change="added" />
  </div>
)
