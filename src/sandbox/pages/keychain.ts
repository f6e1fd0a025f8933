import { startDemo } from './demo-page.ts'
import { byId, element, valueOf } from './shared.ts'

type Keychain = Record<string, ((...args: unknown[]) => void) | undefined>

const keychain = (window as { hive_keychain?: Keychain }).hive_keychain

const request = (method: string, ...args: unknown[]) =>
  new Promise((resolve, reject) => {
    keychain?.[method]?.(valueOf('account') || null, ...args, (reply: { success: boolean }) =>
      (reply.success ? resolve : reject)(reply),
    )
  })

const follow = () =>
  JSON.stringify(['follow', { follower: valueOf('account'), following: valueOf('to'), what: ['blog'] }])

/** Noise does not compress, so this is far too large for the relay. */
async function samplePicture(): Promise<Blob> {
  const canvas = Object.assign(element('canvas'), { width: 800, height: 400 })
  const pixels = new ImageData(canvas.width, canvas.height)
  pixels.data.forEach((_, at) => (pixels.data[at] = at % 4 === 3 ? 255 : Math.random() * 256))
  canvas.getContext('2d')?.putImageData(pixels, 0, 0)
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob ?? new Blob())))
}

/** As hive.blog does it. */
async function upload(): Promise<unknown> {
  const file = byId('file').files?.[0] ?? (await samplePicture())
  const signed = await new Blob(['ImageSigningChallenge', file]).arrayBuffer()
  const message = `{"type":"Buffer","data":[${new Uint8Array(signed).join()}]}`
  const { result, data } = (await request('requestSignBuffer', message, 'Posting').catch(
    (reply: { message: string }) => {
      throw new Error(reply.message)
    },
  )) as { result: string; data: { username: string } }
  const body = new FormData()
  body.append('file', file, 'picture')
  const response = await fetch(`https://images.hive.blog/${data.username}/${result}`, { method: 'POST', body })
  const reply = (await response.json()) as { url?: string }
  if (!reply.url) throw new Error(JSON.stringify(reply))
  Object.assign(byId('uploaded'), { src: reply.url, hidden: false })
  return reply
}

startDemo(keychain !== undefined, {
  signBuffer: () => request('requestSignBuffer', `Demo login at ${new Date().toISOString()}`, 'Posting'),
  vote: () => request('requestVote', 'hello-world', valueOf('to'), 10000),
  customJson: () => request('requestCustomJson', 'follow', 'Posting', follow(), 'Follow an author'),
  transfer: () => request('requestTransfer', valueOf('to'), '0.001', 'Sent from the demo', 'HIVE'),
  delegation: () => request('requestDelegation', valueOf('to'), '10.000', 'HP'),
  addAuthority: () => request('requestAddAccountAuthority', valueOf('to'), 'Posting', 1),
  removeAuthority: () => request('requestRemoveAccountAuthority', valueOf('to'), 'Posting'),
  upload,
  encode: () => request('requestEncodeMessage', valueOf('to'), '#secret', 'Memo'),
})
