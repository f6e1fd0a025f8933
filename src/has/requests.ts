import { withoutContainer } from '../messages/origins.ts'
import type { AppInfo } from '../messages/provider.ts'
import type { Task } from '../messages/task.ts'
import { encrypt } from './cipher.ts'

export interface Credentials {
  account: string
  key: string
  token?: string
}

export type WalletTask = Extract<Task, { type: 'challenge' | 'decrypt' | 'broadcast' | 'transaction' }>

/** A wallet tries its old keys on each login. A short text can pass for junk under one of them, and is then lost. */
const SHORTEST_LOGIN = 320

export const isWalletTask = (task: Task): task is WalletTask =>
  task.type === 'challenge' || task.type === 'decrypt' || task.type === 'broadcast' || task.type === 'transaction'

const seal = (payload: object, key: string, padTo = 0) => encrypt(JSON.stringify(payload).padEnd(padTo), key)

/** The wallet names the app by its true host. What the page says of itself is only description. */
function describeApp(origin: string, { name, description, icon }: AppInfo = {}) {
  return {
    name: withoutContainer(origin).replace(/^\w+:\/\//, ''),
    description: [name, description].filter(Boolean).join(': ') || undefined,
    icon: icon?.startsWith('https://') ? icon : undefined,
  }
}

interface Login {
  origin: string
  app?: AppInfo
  /** Only for a key that the wallet has never seen: under a known key it would sign without asking. */
  sign?: Extract<Task, { type: 'challenge' }>
  /** Service Mode's shared secret. */
  secret?: string
}

export function authRequest({ account, key, token }: Credentials, { origin, app, sign, secret }: Login): string {
  const challenge = sign && { key_type: sign.keyType, challenge: sign.challenge }
  return JSON.stringify({
    cmd: 'auth_req',
    account,
    token,
    data: seal({ app: describeApp(origin, app), challenge, token }, key, SHORTEST_LOGIN),
    auth_key: secret && encrypt(key, secret),
  })
}

const textOf = (task: Exclude<WalletTask, { type: 'broadcast' }>) =>
  task.type === 'decrypt' ? task.memo : task.type === 'transaction' ? task.bytes : task.challenge

export function taskRequest({ account, key, token }: Credentials, task: WalletTask, nonce: number): string {
  const payload =
    task.type === 'broadcast'
      ? { ops: task.operations, broadcast: true }
      : { challenge: textOf(task), decrypt: task.type === 'decrypt' }
  return JSON.stringify({
    cmd: task.type === 'broadcast' ? 'sign_req' : 'challenge_req',
    account,
    token,
    data: seal({ key_type: task.keyType, ...payload, nonce }, key),
  })
}

export const attachRequest = (uuid: string) => JSON.stringify({ cmd: 'attach_req', uuid })

/** What the QR code holds. It contains the auth_key, so only the popup may see it. */
export const pairingCode = (account: string, uuid: string, key: string, host: string) =>
  `has://auth_req/${btoa(JSON.stringify({ account, uuid, key, host }))}`
