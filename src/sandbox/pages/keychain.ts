import { startDemo } from './demo-page.ts'
import { valueOf } from './shared.ts'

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

startDemo(keychain !== undefined, {
  signBuffer: () => request('requestSignBuffer', `Demo login at ${new Date().toISOString()}`, 'Posting'),
  vote: () => request('requestVote', 'hello-world', valueOf('to'), 10000),
  customJson: () => request('requestCustomJson', 'follow', 'Posting', follow(), 'Follow an author'),
  transfer: () => request('requestTransfer', valueOf('to'), '0.001', 'Sent from the demo', 'HIVE'),
  delegation: () => request('requestDelegation', valueOf('to'), '10.000', 'HP'),
  addAuthority: () => request('requestAddAccountAuthority', valueOf('to'), 'Posting', 1),
  removeAuthority: () => request('requestRemoveAccountAuthority', valueOf('to'), 'Posting'),
  encode: () => request('requestEncodeMessage', valueOf('to'), '#secret', 'Memo'),
})
