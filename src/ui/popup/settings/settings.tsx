import type { ShownSettings } from '../../../messages/commands.ts'
import { runCommand } from '../../shared/background.ts'
import { useFeedback, useQuery } from '../../shared/hooks.tsx'
import { CheckInvitation } from '../../shared/parts.tsx'
import { t } from '../../shared/text.ts'
import { UnblockButton } from '../blocked.tsx'
import { NewSites } from '../signers.tsx'
import { useDraft } from './forms.ts'
import { Nodes, Relay } from './servers.tsx'
import { ServiceMode } from './service-mode.tsx'

const saved = () => t('saved')

type Switch = 'notices' | 'autoOpen' | 'keychain' | 'links' | 'lookUps' | 'signActive'

function Switches({ names, settings }: { names: Switch[]; settings: ShownSettings }) {
  const { feedback, report } = useFeedback()
  return (
    <>
      {names.map((name) => (
        <>
          <label class="toggle">
            <input
              type="checkbox"
              name={name}
              checked={settings[name]}
              onChange={({ currentTarget }) =>
                report(runCommand('saveSettings', { [name]: currentTarget.checked }), saved)
              }
            />
            {t(name)}
          </label>
          {name !== 'notices' && <p class="minor">{t(`${name}Hint`)}</p>}
        </>
      ))}
      {feedback}
    </>
  )
}

const Behaviour = (settings: ShownSettings) => (
  <section class="card" id="behaviour">
    <h2>{t('behaviour')}</h2>
    <Switches names={['notices', 'autoOpen', 'keychain', 'links', 'lookUps']} settings={settings} />
  </section>
)

/** It stays open for a while, for whoever has gone to copy an address. */
function Advanced(settings: ShownSettings) {
  const [isOpen, setOpen] = useDraft<true>('advanced')
  return (
    <details id="advanced" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open || undefined)}>
      <summary>{t('advanced')}</summary>
      <Relay {...settings} />
      <Nodes {...settings} />
      <ServiceMode {...settings} />
      <div class="card">
        <Switches names={['signActive']} settings={settings} />
      </div>
    </details>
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
  const sections = [Behaviour, NewSites, Blocked, CheckInvitation, Diagnostics, Advanced]
  return <>{settings && sections.map((Section) => <Section {...settings} />)}</>
}
