import type { ShownSettings } from '../../../messages/commands.ts'
import { runCommand } from '../../shared/background.ts'
import { useFeedback, useQuery } from '../../shared/hooks.tsx'
import { CheckInvitation } from '../../shared/parts.tsx'
import { t } from '../../shared/text.ts'
import { UnblockButton } from '../blocked.tsx'
import { NewSites } from '../signers.tsx'
import { Nodes, Relay } from './servers.tsx'
import { ServiceMode } from './service-mode.tsx'

const saved = () => t('saved')

function Behaviour(settings: ShownSettings) {
  const { feedback, report } = useFeedback()
  const toggle = (name: 'notices' | 'autoOpen' | 'keychain' | 'links' | 'lookUps' | 'signActive') => (
    <label class="toggle">
      <input
        type="checkbox"
        name={name}
        checked={settings[name]}
        onChange={({ currentTarget }) => report(runCommand('saveSettings', { [name]: currentTarget.checked }), saved)}
      />
      {t(name)}
    </label>
  )
  return (
    <section class="card" id="behaviour">
      <h2>{t('behaviour')}</h2>
      {toggle('notices')}
      {toggle('autoOpen')}
      <p class="minor">{t('autoOpenHint')}</p>
      {toggle('keychain')}
      <p class="minor">{t('keychainHint')}</p>
      {toggle('links')}
      <p class="minor">{t('linksHint')}</p>
      {toggle('lookUps')}
      <p class="minor">{t('lookUpsHint')}</p>
      {toggle('signActive')}
      <p class="minor">{t('signActiveHint')}</p>
      {feedback}
    </section>
  )
}

const Blocked = ({ blocked }: ShownSettings) => (
  <section class="card" id="blocked">
    <h2>{t('blockedSites')}</h2>
    {blocked.length === 0 && <p class="minor">{t('noBlockedSites')}</p>}
    {blocked.map((origin) => (
      <div key={origin} class="spread" role="group" aria-label={origin}>
        <span class="site">{origin}</span>
        <UnblockButton origin={origin} />
      </div>
    ))}
  </section>
)

function Diagnostics() {
  const { feedback, copy, say } = useFeedback()
  const gather = () =>
    void runCommand('diagnostics', {}).then((answer) =>
      answer.ok ? copy(answer.value) : say({ text: t('copyFailed'), bad: true }),
    )
  return (
    <section class="card" id="diagnostics">
      <h2>{t('bugReports')}</h2>
      <p class="minor">{t('diagnosticsHint')}</p>
      <div class="actions">
        <button onClick={gather}>{t('copyDiagnostics')}</button>
      </div>
      {feedback}
    </section>
  )
}

export function Settings({ revision }: { revision: number }) {
  const settings = useQuery('settings', {}, revision)
  const sections = [Behaviour, NewSites, Relay, Nodes, Blocked, ServiceMode, CheckInvitation, Diagnostics]
  return <>{settings && sections.map((Section) => <Section {...settings} />)}</>
}
