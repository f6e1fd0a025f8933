import { useRef, useState } from 'preact/hooks'
import type { InputOf, OutputOf, ShownSettings } from '../../../messages/commands.ts'
import type { Phrase } from '../../../messages/popup.ts'
import { tokenNodeUrl, DEFAULT_SETTINGS, DEFAULT_TOKEN_NODE, tokenNodeOf } from '../../../messages/settings.ts'
import { readAddresses } from '../../../messages/typed-addresses.ts'
import { runCommand } from '../../shared/background.ts'
import { useFeedback } from '../../shared/hooks.tsx'
import { describeHealth, examineNode, fieldOf, readNode } from '../../shared/node-health.ts'
import { Field, Form } from '../../shared/parts.tsx'
import { phrase, t, visible } from '../../shared/text.ts'
import { complaintAbout, useDraft } from './forms.ts'

const Actions = ({ isEdited, onTest, onReset }: { isEdited: boolean; onTest(): void; onReset(): void }) => (
  <div class="actions">
    <button type="button" onClick={onTest}>
      {t('testRelay')}
    </button>
    <button class="primary">{t('save')}</button>
    {isEdited && <span class="minor">{t('notSaved')}</span>}
    <button type="button" class="quiet" onClick={onReset}>
      {t('useDefault')}
    </button>
  </div>
)

const describeRelay = ({ version, protocol, supported }: OutputOf<'testRelay'>) => ({
  text: t(supported ? 'relayWorks' : 'relayTooNew', visible(version), String(protocol)),
  bad: !supported,
})

export function Relay(settings: ShownSettings) {
  const [draft, setDraft, showSaved] = useDraft<string>('relay')
  const { feedback, report, say } = useFeedback()
  const typed = draft ?? settings.relay

  function withAddress(use: (relay: string) => void): void {
    const read = readAddresses(typed, 'relay', 1)
    if ('fault' in read) say(complaintAbout(read))
    else read.forEach(use)
  }

  const save = (relay: string) => report(runCommand('saveSettings', { relay }), () => (showSaved(relay), t('saved')))
  const test = (relay: string) => report(runCommand('testRelay', { relay }), describeRelay, t('stage_connecting'))
  const edit = (text: string) => (setDraft(text), say({ text: '' }))
  return (
    <section class="card" id="relay">
      <h2>{t('relay')}</h2>
      <Form onSubmit={() => withAddress(save)}>
        <Field label={t('relayAddress')} name="relay" value={typed} onInput={edit} hint={t('relayHint')} />
        <Actions
          isEdited={typed !== settings.relay}
          onTest={() => withAddress(test)}
          onReset={() => save(DEFAULT_SETTINGS.relay)}
        />
      </Form>
      {feedback}
    </section>
  )
}

async function examineTokenNode(url: string): Promise<Phrase> {
  const params = { contract: 'tokens', table: 'tokens', query: { symbol: 'BEE' } }
  const [token, args] = [await readNode(tokenNodeUrl(url, 'contracts'), 'findOne', params), [new URL(url).host]]
  return fieldOf(token, 'symbol') === 'BEE'
    ? { key: 'tokenNodeWorks', args }
    : { key: 'tokenNodeSilent', args, tone: 'warning' }
}

/** `tokenNode` is absent until the user names one. Until then it follows the Hive nodes, as `tokenNodeOf` says. */
interface NodesDraft {
  nodes: string
  tokenNode?: string
}

/** The default Hive Engine node beside the default Hive nodes is no choice of the user's, though it may be stored. */
const draftOf = ({ nodes, tokenNode }: Pick<ShownSettings, 'nodes' | 'tokenNode'>): NodesDraft => ({
  nodes: nodes.join('\n'),
  tokenNode: tokenNode === DEFAULT_TOKEN_NODE && tokenNodeOf({ nodes }) ? undefined : tokenNode,
})

export function Nodes(settings: ShownSettings) {
  const [edited, setDraft, showSaved] = useDraft<NodesDraft>('nodes')
  const [findings, setFindings] = useState<Phrase[]>([])
  const latestTest = useRef<unknown>(undefined)
  const { feedback, report, say } = useFeedback()
  const draft = edited ?? draftOf(settings)
  const nodes = readAddresses(draft.nodes, 'node')
  const shownTokenNode = tokenNodeOf({ nodes: 'fault' in nodes ? [] : nodes, tokenNode: draft.tokenNode })

  function forgetResults(): void {
    latestTest.current = undefined
    setFindings([])
    say({ text: '' })
  }

  function withAddresses(use: (nodes: string[], tokenNode?: string) => unknown): void {
    forgetResults()
    const tokenNodes = draft.tokenNode?.trim() ? readAddresses(draft.tokenNode, 'node', 1) : []
    if ('fault' in nodes) say(complaintAbout(nodes, { label: t('nodes'), hasLines: true }))
    else if ('fault' in tokenNodes) say(complaintAbout(tokenNodes, { label: t('tokenNode') }))
    else use(nodes, tokenNodes[0] ?? draft.tokenNode?.trim())
  }

  function save(nodes: string[], tokenNode?: string): void {
    const changes: InputOf<'saveSettings'> = { nodes, tokenNode: tokenNode ?? null }
    report(runCommand('saveSettings', changes), () => (showSaved(draftOf({ nodes, tokenNode })), t('saved')))
  }

  async function test(nodes: string[], named?: string): Promise<void> {
    const tokenNode = tokenNodeOf({ nodes, tokenNode: named })
    const asking = Promise.all([
      ...nodes.map(async (url) => describeHealth(url, await examineNode(url))),
      ...(tokenNode ? [examineTokenNode(tokenNode)] : []),
    ])
    latestTest.current = asking
    say({ text: t('stage_connecting') })
    const found = await asking
    if (latestTest.current !== asking) return
    setFindings(found)
    const bad = found.some(({ tone }) => tone)
    say({ text: t(bad ? 'nodesFail' : 'nodesWork'), bad })
  }

  const edit = (changes: Partial<NodesDraft>) => (setDraft({ ...draft, ...changes }), forgetResults())
  return (
    <section class="card" id="nodes">
      <h2>{t('nodes')}</h2>
      <Form onSubmit={() => withAddresses(save)}>
        <Field
          label={t('nodeAddresses')}
          name="nodes"
          lines={4}
          value={draft.nodes}
          onInput={(nodes) => edit({ nodes })}
          hint={t('nodesHint')}
        />
        <Field
          label={t('tokenNode')}
          name="tokenNode"
          value={shownTokenNode}
          onInput={(tokenNode) => edit({ tokenNode })}
          hint={t('tokenNodeHint')}
        />
        <Actions
          isEdited={draft.nodes !== settings.nodes.join('\n') || shownTokenNode !== tokenNodeOf(settings)}
          onTest={() => withAddresses(test)}
          onReset={() => (forgetResults(), save(DEFAULT_SETTINGS.nodes))}
        />
      </Form>
      {findings.map((finding) => (
        <p class={finding.tone ? 'notice' : 'minor'}>{phrase(finding)}</p>
      ))}
      {feedback}
    </section>
  )
}
