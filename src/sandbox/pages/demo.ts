import { getProvider, type HiveAuth, type Operation } from '../../kit/index.ts'
import { startDemo } from './demo-page.ts'
import { byId, post, valueOf } from './shared.ts'

const provider = getProvider()
const hiveauth = provider as HiveAuth

let controller = new AbortController()
const call = () => ({ account: valueOf('account') || undefined, signal: controller.signal })
const app = { name: 'Demo dApp', description: 'Tries every method of window.hiveauth' }

startDemo(provider !== undefined, {
  async verifiedLogin() {
    const challenge = await post<string>('challenge', { account: valueOf('account') })
    const { account, proof } = await hiveauth.login({ ...call(), app, challenge })
    return post('login', { account, proof })
  },
  login: () => hiveauth.login({ ...call(), app }),
  freshLogin: () => hiveauth.login({ ...call(), app, fresh: true }),
  getSessions: () => hiveauth.getSessions(),
  logout: () => hiveauth.logout(),
  signChallenge: () => hiveauth.signChallenge({ ...call(), challenge: valueOf('challenge') }),
  async decryptMemo() {
    const { account } = await hiveauth.login(call())
    return hiveauth.decryptMemo({ ...call(), memo: valueOf('memo') || (await post<string>('memo', { account })) })
  },
  async vote() {
    const { account } = await hiveauth.login(call())
    const [author, permlink] = valueOf('post').replace(/^@/, '').split('/')
    return hiveauth.broadcast({
      ...call(),
      operations: [['vote', { voter: account, author, permlink, weight: 10000 }]],
    })
  },
  async transfer() {
    const { account } = await hiveauth.login(call())
    const transfer = { from: account, to: valueOf('to'), amount: valueOf('amount'), memo: 'Sent from the demo' }
    return hiveauth.broadcast({ ...call(), operations: [['transfer', transfer]], confirm: true })
  },
  async takeover() {
    const { account } = await hiveauth.login(call())
    return hiveauth.broadcast({ ...call(), operations: await post<Operation[]>('takeover', { account }) })
  },
  abort() {
    controller.abort()
    controller = new AbortController()
  },
})

const showSessions = (sessions: { account: string }[]) => {
  byId('sessions').textContent = sessions.map(({ account }) => `@${account}`).join(', ') || 'none'
}

if (provider) {
  byId('version').textContent = provider.version
  provider.on('sessions', showSessions)
  provider.on('request', ({ kind, status }) => (byId('status').textContent = `${kind} ${status}`))
  void provider.getSessions().then(showSessions)
}
