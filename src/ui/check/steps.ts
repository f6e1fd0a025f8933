// Every text here is letters, digits, spaces and, for a wallet that can take one, a line break.
import type { PageError } from '../../messages/errors.ts'
import { CHECK_ORIGIN } from '../../messages/origins.ts'
import { IMAGE_PREFIX } from '../../messages/page.ts'
import type { Phrase } from '../../messages/popup.ts'
import type { ErrorCode, Proof } from '../../messages/provider.ts'
import { runCommand } from '../shared/background.ts'
import { t } from '../shared/text.ts'
import { type Called, dropSocket, frameListeners, type Heard } from './calls.ts'
import { APPS, type Guide, type Problem, type Result, type Run, type StepName } from './run.ts'
import { describeHealth, examineNode, fieldOf, isHealthy, readAccounts } from '../shared/node-health.ts'
import { timeRelay } from './relay-timing.ts'
import { tryJson } from '../../messages/input.ts'

type Problems = Partial<Record<ErrorCode, Problem>>

const PASSED: Result = { is: 'passed' }

const USUAL: Problems = {
  expired: 'silent',
  rejected: 'refused',
  wallet_error: 'walletFailed',
  bad_reply: 'badReply',
  relay_unreachable: 'noRelay',
  relay_error: 'relayFault',
  node_error: 'noNodes',
}

const failed = (problem: Problem, notes?: Phrase[]): Result => ({ is: 'failed', problem, notes })

function failure({ code }: PageError, special: Problems = {}): Result {
  return code === 'cancelled' ? { is: 'skipped' } : { ...failed(special[code] ?? USUAL[code] ?? 'extension'), code }
}

const judge = ({ error }: Called<unknown>, special?: Problems) => (error ? failure(error, special) : PASSED)

const note = (key: string, ...args: (string | number)[]): Phrase => ({ key, args: args.map(String) })

type Role = 'posting' | 'active'

const sign = ({ call }: Guide, words: string, keyType: Role = 'posting') =>
  call<Proof>('signChallenge', { challenge: `HiveAuth Bridge check ${Date.now()} ${words}`, keyType })

/** No app reads this id. */
const harmless = ({ account }: Run) => [
  'custom_json',
  { required_auths: [], required_posting_auths: [account], id: 'hiveauth-bridge-check', json: '{}' },
]

async function relay(run: Run, guide: Guide): Promise<Result> {
  const { relay } = run.settings
  const [greeted, times] = await Promise.all([runCommand('testRelay', { relay }), timeRelay(relay, guide.hear)])
  if (!greeted.ok) return failed('noRelay')
  const { version, protocol, supported } = greeted.value
  run.relay = { version, protocol, ...times }
  const notes = [note('checkRelayFacts', version, protocol, times.roundTripMs ?? '?')]
  if (!supported) return failed('newerRelay', notes)
  return times.roundTripMs === undefined ? failed('relayFault', notes) : { ...PASSED, notes }
}

async function nodes(run: Run): Promise<Result> {
  const urls = run.settings.nodes
  run.nodes = await Promise.all(urls.map(examineNode))
  const notes = run.nodes.map((health, at) => describeHealth(urls[at] ?? '', health))
  if (run.nodes.every(isHealthy)) return { ...PASSED, notes }
  return failed(run.nodes.some(({ ms }) => ms !== undefined) ? 'weakNodes' : 'noNodes', notes)
}

async function pair(run: Run, { call }: Guide): Promise<Result> {
  const { error } = await call('login', { account: run.account, fresh: true })
  if (error) return failure(error, { expired: 'notPaired' })
  const sessions = await runCommand('sessions', { filter: CHECK_ORIGIN, limit: 1 })
  run.recognised = sessions.ok ? sessions.value.rows[0]?.wallet : undefined
  return PASSED
}

async function wallet(run: Run, guide: Guide): Promise<Result> {
  const { recognised = 'unknown' } = run
  run.said = await guide.choose(APPS)
  const notes = [note('checkRecognised', t(`wallet_${recognised}`))]
  return run.said === (APPS.find((app) => app === recognised) ?? 'other')
    ? { ...PASSED, notes }
    : failed('otherWallet', notes)
}

/** The names in one of the lists of an account's authority. Undefined when no node answers. */
async function holdersOf({ settings }: Run, account: unknown, role: Role, list: 'key_auths' | 'account_auths') {
  const accounts = await readAccounts(settings.nodes, account)
  const holders = fieldOf(fieldOf(accounts?.[0], role), list)
  return accounts && (Array.isArray(holders) ? holders.map((holder) => fieldOf(holder, '0')) : [])
}

const signWith = (role: Role) =>
  async function (run: Run, guide: Guide): Promise<Result> {
    const { value, error } = await sign(guide, `sign ${role}`, role)
    if (error) return failure(error, { wallet_error: role === 'active' ? 'noActiveKey' : 'noPostingKey' })
    const keys = await holdersOf(run, run.account, role, 'key_auths')
    if (!keys) return failed('noNodes')
    if (keys.includes(value.publicKey)) return PASSED
    for (const holder of (await holdersOf(run, run.account, role, 'account_auths')) ?? []) {
      if (!(await holdersOf(run, holder, role, 'key_auths'))?.includes(value.publicKey)) continue
      const borrowed = note(role === 'active' ? 'checkBorrowedActiveKey' : 'checkBorrowedKey', String(holder))
      return { ...PASSED, isBorrowed: true, notes: [{ ...borrowed, tone: 'warning' }] }
    }
    return failed(role === 'active' ? 'wrongActiveKey' : 'wrongKey')
  }

async function refuse(_: Run, guide: Guide): Promise<Result> {
  const { error } = await sign(guide, 'refuse this')
  if (!error) return failed('approvedInstead')
  return error.code === 'rejected'
    ? PASSED
    : failure(error, { wallet_error: 'refusalUnclear', expired: 'refusalSilent' })
}

async function reconnect(_: Run, guide: Guide): Promise<Result> {
  let isReattached = false
  function follow({ text }: Heard): void {
    const cmd = fieldOf(tryJson(text), 'cmd')
    if (cmd === 'challenge_wait') dropSocket()
    if (cmd !== 'attach_ack') return
    isReattached = true
    guide.say('checkNowApprove')
  }
  frameListeners.add(follow)
  const called = await sign(guide, 'reconnect').finally(() => frameListeners.delete(follow))
  if (!called.error && !isReattached) return failed('tooQuick')
  return judge(called, { relay_error: 'lostOnReconnect', expired: 'lostOnReconnect' })
}

/** As a site asks for a large image. Random bytes are the digest of no file that anyone can find. */
async function image({ account }: Run, { call }: Guide): Promise<Result> {
  const message = `{"type":"Buffer","data":[${IMAGE_PREFIX}${crypto.getRandomValues(new Uint8Array(32)).join()}]}`
  type Reply = { success: boolean; error: string | PageError; message: string }
  const { value, error } = await call<Reply>('requestSignBuffer', {
    request_id: 1,
    before: [account, message, 'Posting'],
  })
  if (error) return failure(error)
  if (value.success) return PASSED
  return typeof value.error === 'string' ? { is: 'skipped' } : failure(value.error, { unsupported: 'signsText' })
}

async function transaction(run: Run, { call }: Guide): Promise<Result> {
  const expired = {
    ref_block_num: 0,
    ref_block_prefix: 0,
    expiration: '2020-01-01T00:00:00',
    operations: [harmless(run)],
  }
  return judge(await call('signTransaction', { transaction: expired }), { unsupported: 'signsText' })
}

async function broadcast(run: Run, { call }: Guide): Promise<Result> {
  const { value, error } = await call<{ block: number }>('broadcast', { operations: [harmless(run)], confirm: true })
  if (!error) return { ...PASSED, notes: [note('checkInBlock', value.block)] }
  return failure(error, {
    wallet_error: 'notBroadcast',
    expired: 'notBroadcast',
    node_error: 'notInBlock',
    bad_reply: 'notInBlock',
  })
}

/** A text can harm a wallet that was taken for another, so the user's word and ours must both allow it. */
const isKeychain = ({ said, recognised }: Run) => said === 'keychain' && recognised === 'keychain'
const takesLines = (run: Run) => isKeychain(run) || (run.said === 'other' && run.recognised === 'service')

interface Step {
  run(run: Run, guide: Guide): Promise<Result>
  /** It waits for the user to press Send, so that they have read what to do on the phone. */
  usesPhone?: boolean
  can?(run: Run): boolean
}

export const STEPS: Record<StepName, Step> = {
  relay: { run: relay },
  nodes: { run: nodes },
  pair: { run: pair },
  wallet: { run: wallet },
  sign: { run: signWith('posting'), usesPhone: true },
  refuse: { run: refuse, usesPhone: true },
  reconnect: { run: reconnect, usesPhone: true },
  lines: {
    run: async (_, guide) => judge(await sign(guide, 'first line\nsecond line')),
    usesPhone: true,
    can: takesLines,
  },
  image: { run: image, usesPhone: true, can: isKeychain },
  transaction: { run: transaction, usesPhone: true, can: isKeychain },
  broadcast: { run: broadcast, usesPhone: true },
  active: { run: signWith('active'), usesPhone: true },
}
