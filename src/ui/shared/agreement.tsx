import { tokenNodeOf } from '../../messages/settings.ts'
import { runCommand } from './background.ts'
import { GuardedButton } from './guarded-button.tsx'
import { useFeedback, useQuery } from './hooks.tsx'
import { t } from './text.ts'

const hostsOf = (urls: string[]) => urls.flatMap((url) => (url ? new URL(url).host : [])).join(', ')

/** What is sent and to whom, from the settings that are in force. A site can open the popup, so its button is guarded. */
export function Agreement({ revision }: { revision: number }) {
  const settings = useQuery('settings', {}, revision)
  const { feedback, report } = useFeedback()
  if (!settings) return null
  return (
    <section class="card" id="agreement">
      <h2>{t('agreementTitle')}</h2>
      <p>{t('agreementRelay', hostsOf([settings.relay]))}</p>
      <p>{t('agreementNodes', hostsOf([...settings.nodes, tokenNodeOf(settings)]))}</p>
      <p>{t('agreementRest')}</p>
      <div class="actions">
        <GuardedButton primary onPress={() => report(runCommand('agree', {}), () => '')}>
          {t('agree')}
        </GuardedButton>
      </div>
      {feedback}
    </section>
  )
}
