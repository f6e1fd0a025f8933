import type { Prompt } from '../wallet/screen.ts'
import { byId, element, post, valueOf } from './shared.ts'

async function act(path: string, body: object, done = ''): Promise<void> {
  byId('note').textContent = await post(`phone/${path}`, body).then(
    () => done,
    (error: Error) => error.message,
  )
}

function promptView({ id, type, account, app, keyType, challenge, operations }: Prompt) {
  const button = (label: string, path: string) =>
    Object.assign(element('button', label), { className: path, onclick: () => act(path, { id }) })
  // Like the real phones, it never shows a challenge's text.
  const asked =
    (challenge && `wants to verify that you have the ${keyType} authority`) ??
    (operations && JSON.stringify(operations, null, 1))
  return element(
    'section',
    element('h2', `${app.name}: ${type}`),
    element('p', `@${account}${keyType ? `, ${keyType} key` : ''}`),
    asked ? element('pre', asked) : '',
    element('p', button('Approve', 'approve'), ' ', button('Reject', 'reject')),
  )
}

new WebSocket(`ws://${location.host}/phone/screen`).onmessage = ({ data }: MessageEvent<string>) => {
  const { kind, prompts } = JSON.parse(data) as { kind: string; prompts: Prompt[] }
  byId('kind').value = kind
  byId('prompts').replaceChildren(...(prompts.length > 0 ? prompts.map(promptView) : ['No requests.']))
}

byId('kind').onchange = () => act('kind', { kind: valueOf('kind') }, 'This wallet knows no site yet. Pair again.')
byId('forget').onclick = () => act('forget', {}, 'Sessions forgotten. The wallet will stay silent until paired again.')
byId('scan').onclick = async () => {
  byId('note').textContent = 'Looking for a QR code…'
  await act('scan', { link: valueOf('link') })
  byId('link').value = ''
}
