import * as v from 'valibot'
import { isKeychainMethod, readKeychainCall } from '../../calls/keychain/calls.ts'
import { type Failure, FailureError, failureFrom, toPageError } from '../../messages/errors.ts'
import type { CallMessage, ToBackground, ToContent } from '../../messages/page.ts'
import type { Plan, Reading } from '../../calls/plan.ts'
import type { Session } from '../../messages/provider.ts'
import type { Engine } from '../../machine/engine.ts'
import { readHiveAuthCall, readLogoutAccount } from '../../calls/hiveauth.ts'
import { sessionsOf } from '../../machine/sessions.ts'
import type { HostEffect } from '../../machine/turn.ts'
import type { PageCaller } from '../senders.ts'

const shortText = v.pipe(v.string(), v.maxLength(100))

const pageMessage: v.GenericSchema<unknown, ToBackground> = v.variant('type', [
  v.object({
    type: v.literal('call'),
    id: shortText,
    method: shortText,
    args: v.string(),
    gesture: shortText,
    resumed: v.boolean(),
    aborted: v.boolean(),
  }),
  v.object({ type: v.picklist(['abort', 'received']), id: shortText }),
  v.object({ type: v.literal('listen') }),
])

export function parsePageMessage(message: unknown): ToBackground | undefined {
  const parsed = v.safeParse(pageMessage, message)
  return parsed.success ? parsed.output : undefined
}

type Post = (message: ToContent) => void

const read = ({ method, args }: CallMessage) =>
  (isKeychainMethod(method) ? readKeychainCall : readHiveAuthCall)(method, args)

function failureReply(id: string, reading: Reading, failure: Failure, account?: string): ToContent {
  if (reading.failure) return { type: 'result', id, value: reading.failure(failure, account) }
  return { type: 'error', id, error: toPageError(failure) }
}

/** Answers a call that never reached the machine. */
export function refuse(call: CallMessage, failure: Failure, post: Post, reading = read(call)): void {
  const mayHaveBroadcast = reading.isBroadcast ? call.resumed && failure.reason === 'storageFailed' : undefined
  post(failureReply(call.id, reading, { ...failure, mayHaveBroadcast }))
}

interface OpenCall {
  pageId: string
  post: Post
  reading: Reading
  plan: Plan
}

/** Connects pages to the machine. A request's id starts with its origin, so no site can name another's. */
export function createPages(engine: Engine) {
  const calls = new Map<string, OpenCall>()
  const listening = new WeakSet<Post>()
  const { state } = engine

  function sessionsFor(origin: string): Session[] {
    engine.dispatch({ type: 'tick' })
    if (state.settings.blocked.includes(origin)) throw new FailureError('blocked')
    return sessionsOf(state, origin).map(({ account, expiresAt }) => ({ account, expiresAt }))
  }

  function onCall(origin: string, call: CallMessage, reading: Reading, post: Post): void {
    const { method, gesture, resumed, aborted } = call
    if (method === 'getSessions') return post({ type: 'result', id: call.id, value: sessionsFor(origin) })
    if (method === 'logout') {
      engine.dispatch({ type: 'logout', origin, account: readLogoutAccount(call.args) })
      return void engine
        .stored()
        .then((ok) => (ok ? post({ type: 'result', id: call.id }) : refuse(call, { reason: 'storageFailed' }, post)))
    }
    const id = `${origin} ${call.id}`
    if (isKeychainMethod(method) && !state.settings.keychain && !resumed) {
      throw new FailureError('unsupported', 'Keychain support is turned off in HiveAuth Bridge.')
    }
    const plan = reading.plan(sessionsOf(state, origin)[0]?.account)
    calls.set(id, { pageId: call.id, post, reading, plan })
    engine.dispatch({
      type: 'submit',
      id,
      origin,
      submission: plan.submission,
      fromPage: true,
      gesture,
      resumed,
      aborted,
    })
  }

  /** `post` stands for the page: it must be the same function for as long as the port is open. */
  function receive({ origin }: PageCaller, message: ToBackground, post: Post): void {
    if (message.type === 'listen') return void listening.add(post)
    // Kept until now, so that the machine hears if the page leaves with the answer still on its way.
    if (message.type === 'received') calls.delete(`${origin} ${message.id}`)
    if (message.type !== 'call') return engine.dispatch({ type: message.type, id: `${origin} ${message.id}` })
    const reading = read(message)
    try {
      onCall(origin, message, reading, post)
    } catch (error) {
      refuse(message, failureFrom(error), post, reading)
    }
  }

  function disconnect(post: Post): void {
    for (const [id, call] of calls) {
      if (call.post !== post) continue
      calls.delete(id)
      engine.dispatch({ type: 'left', id })
    }
  }

  function perform(effect: Extract<HostEffect, { type: 'reply' | 'update' | 'prepare' }>): void {
    const { id } = effect
    const call = calls.get(id)
    if (!call) return
    const { pageId, post, reading, plan } = call
    if (effect.type === 'update') {
      if (listening.has(post)) post({ type: 'request', value: { id: pageId, ...effect.update } })
      return
    }
    if (effect.type === 'prepare') {
      void plan
        .prepare?.(effect.account, { urls: state.settings.nodes })
        .catch(failureFrom)
        .then((result) => engine.dispatch({ type: 'prepared', id, result }))
      return
    }
    const { outcome } = effect
    if (outcome.ok) post({ type: 'result', id: pageId, value: plan.result(outcome.approval) })
    else post(failureReply(pageId, reading, outcome.failure, outcome.account))
  }

  return { receive, disconnect, perform }
}
