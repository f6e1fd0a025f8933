import { useState } from 'preact/hooks'
import type { OutputOf, ShownSettings } from '../../messages/popup.ts'
import { DEFAULT_SETTINGS, DEFAULT_TOKEN_NODE, tokenNodeOf } from '../../messages/settings.ts'
import { runCommand, sendCommand } from '../shared/background.ts'
import { useFeedback, useQuery } from '../shared/hooks.tsx'
import { CheckInvitation, Field, Form, linesOf } from '../shared/parts.tsx'
import { ServiceMode } from './service-mode.tsx'
import { NewSites } from './signers.tsx'
import { t, visible } from '../shared/text.ts'

const saved = () => t('saved')

function Behaviour(settings: ShownSettings) {
  const { feedback, report } = useFeedback()
  const toggle = (name: 'notices' | 'autoOpen' | 'keychain' | 'lookUps' | 'signActive') => (
    <label class="toggle">
      <input
        type="checkbox"
        name={name}
        defaultChecked={settings[name]}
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
      {toggle('lookUps')}
      <p class="minor">{t('lookUpsHint')}</p>
      {toggle('signActive')}
      <p class="minor">{t('signActiveHint')}</p>
      {feedback}
    </section>
  )
}

const describeRelay = ({ version, protocol, supported }: OutputOf<'testRelay'>) => ({
  text: t(supported ? 'relayWorks' : 'relayTooNew', visible(version), String(protocol)),
  bad: !supported,
})

const SaveOrReset = ({ onReset }: { onReset(): void }) => (
  <>
    <button class="primary">{t('save')}</button>
    <button type="button" class="quiet" onClick={onReset}>
      {t('useDefault')}
    </button>
  </>
)

function Relay(settings: ShownSettings) {
  const [relay, setRelay] = useState(settings.relay)
  const { feedback, report, say } = useFeedback()
  function test() {
    report(runCommand('testRelay', { relay }), describeRelay)
    say({ text: t('stage_connecting') })
  }
  return (
    <section class="card" id="relay">
      <h2>{t('relay')}</h2>
      <Form onSubmit={() => report(runCommand('saveSettings', { relay }), saved)}>
        <Field label={t('relayAddress')} name="relay" value={relay} onInput={setRelay} hint={t('relayHint')} />
        <div class="actions">
          <button type="button" onClick={test}>
            {t('testRelay')}
          </button>
          <SaveOrReset onReset={() => setRelay(DEFAULT_SETTINGS.relay)} />
        </div>
      </Form>
      {feedback}
    </section>
  )
}

function Nodes(settings: ShownSettings) {
  const [nodes, setNodes] = useState(settings.nodes.join('\n'))
  const [tokenNode, setTokenNode] = useState(tokenNodeOf(settings))
  const { feedback, report } = useFeedback()
  function reset() {
    setNodes(DEFAULT_SETTINGS.nodes.join('\n'))
    setTokenNode(DEFAULT_TOKEN_NODE)
  }
  return (
    <section class="card" id="nodes">
      <h2>{t('nodes')}</h2>
      <Form onSubmit={() => report(runCommand('saveSettings', { nodes: linesOf(nodes), tokenNode }), saved)}>
        <Field
          label={t('nodeAddresses')}
          name="nodes"
          lines={4}
          value={nodes}
          onInput={setNodes}
          hint={t('nodesHint')}
        />
        <Field
          label={t('tokenNode')}
          name="tokenNode"
          value={tokenNode}
          onInput={setTokenNode}
          hint={t('tokenNodeHint')}
        />
        <div class="actions">
          <SaveOrReset onReset={reset} />
        </div>
      </Form>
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
        <button onClick={() => sendCommand('unblock', { origin })}>{t('unblock')}</button>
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
