import * as v from 'valibot'
import { readHiveAuthCall, readLogoutAccount } from '../../calls/hiveauth.ts'
import { isKeychainMethod, readKeychainCall } from '../../calls/keychain/calls.ts'
import type { Plan, ParsedCall } from '../../calls/plan.ts'
import { holdsSecret } from '../../hive/operations/secrets.ts'
import type { Engine } from '../../machine/engine.ts'
import type { HostEffect } from '../../machine/events.ts'
import { isBlocked, sessionsOf } from '../../machine/view.ts'
import { type Failure, FailureError, failureFrom, toPageError, withChoice } from '../../messages/errors.ts'
import { CHECK_ORIGIN, LINK_ORIGIN } from '../../messages/origins.ts'
import {
  type CallMessage,
  FOLLOW_NOTICE,
  WATCH_RESENT,
  type ToBackground,
  type ToContent,
} from '../../messages/page.ts'
import type { Session } from '../../messages/provider.ts'
import type { PhoneChoice } from '../../messages/settings.ts'
import type { Outcome } from '../../messages/task.ts'
import type { PageCaller } from '../senders.ts'
import { noteDesktopAnswer, noteDesktopWallet, phoneChoiceOf, readDesktopPayment, whoSigns } from './desktop.ts'
import type { DrawNotice } from './draw-notice.ts'
import type { Post } from './post.ts'
import { isLinkCall, receiveLink } from './links.ts'
import { endingOnRecord } from './notice-endings.ts'

const shortText = v.pipe(v.string(), v.maxLength(100))

const pageMessage: v.GenericSchema<unknown, ToBackground> = v.union([
  v.object({
    type: v.literal('call'),
    id: shortText,
    method: shortText,
    args: v.string(),
    imageBytes: v.optional(v.number()),
    hasNoWallet: v.optional(v.boolean()),
    gesture: shortText,
    resumed: v.boolean(),
    aborted: v.boolean(),
  }),
  v.object({ type: v.picklist(['abort', 'received']), id: shortText }),
  v.object({ type: v.picklist(['listen', 'ping', 'ready', 'openPopup']) }),
])

export function parsePageMessage(message: unknown): ToBackground | undefined {
  const parsed = v.safeParse(pageMessage, message)
  return parsed.success ? parsed.output : undefined
}

/** Given a session, these are usually answered here. */
const WITHOUT_SOCKET = new Set(['getSessions', 'login', 'logout', 'whoSigns', 'desktopWallet', 'desktopAnswered'])

/** A page sends each call on at once, so only one that misbehaves leaves more. */
const MOST_ROUTED = 64

const read = ({ method, args, imageBytes }: CallMessage) =>
  isKeychainMethod(method) ? readKeychainCall(method, args, imageBytes) : readHiveAuthCall(method, args)

function failureReply(id: string, reading: ParsedCall, failure: Failure, account?: string): ToContent {
  if (reading.failure) return { type: 'result', id, value: reading.failure(failure, account) }
  return { type: 'error', id, error: toPageError(failure) }
}

/** Answers a call that never reached the machine. */
export function refuse(call: CallMessage, failure: Failure, post: Post, reading = read(call)): void {
  const mayHaveBroadcast = reading.isBroadcast ? call.resumed && failure.reason === 'storageFailed' : undefined
  post(failureReply(call.id, reading, { ...failure, mayHaveBroadcast }))
}

export interface OpenCall {
  caller: PageCaller
  pageId: string
  post: Post
  reading: ParsedCall
  plan: Plan
  isAnswered?: boolean
}

/** When a page made a call beside a desktop wallet, and the choice that gave it to the phone. */
interface Routing {
  made: number
  by: PhoneChoice
}

type RedirectUpload = (caller: PageCaller, account: string, signature: string) => Promise<void>

/** Connects pages to the machine. A request's id starts with its origin, so no site can name another's. */
export function createPages(engine: Engine, redirectUpload: RedirectUpload, drawNotice: DrawNotice) {
  const calls = new Map<string, OpenCall>()
  const listening = new WeakSet<Post>()
  /** For each page, the Keychain calls that it has been told to send to the phone, and has yet to. */
  const routed = new WeakMap<Post, Routing[]>()
  let routesWaiting = 0
  const { state } = engine

  function sessionsFor(origin: string): Session[] {
    engine.dispatch({ type: 'tick' })
    if (isBlocked(state.settings, origin)) throw new FailureError('blocked')
    return sessionsOf(state, origin).map(({ account, expiresAt }) => ({ account, expiresAt }))
  }

  function submit(call: CallMessage, open: Omit<OpenCall, 'pageId'>, made?: number): void {
    const { submission } = open.plan
    const origin = submission.signingLink ? LINK_ORIGIN : open.caller.origin
    const { gesture, resumed, aborted } = call
    const id = `${open.caller.origin} ${call.id}`
    calls.set(id, { ...open, pageId: call.id })
    engine.dispatch({ type: 'submit', id, origin, submission, fromPage: true, gesture, resumed, aborted, made })
  }

  /** A payment goes to the desktop wallet only once it is stored, and the calls behind it must not overtake it. */
  function routeInOrder(answer: (isStored: boolean) => void, mustBeStored = false): void {
    if (!mustBeStored && routesWaiting === 0) return answer(true)
    routesWaiting++
    engine.whenStored((isStored) => {
      routesWaiting--
      answer(isStored)
    })
  }

  function route(caller: PageCaller, call: CallMessage, post: Post): void {
    const { origin } = caller
    const isResumed = state.requests.has(`${origin} ${call.id}`)
    const signer = isResumed ? 'desktop' : whoSigns(engine, origin, call.args)
    const payment = signer === 'desktop' && readDesktopPayment(engine, origin, call)
    if (payment) return submit(call, { caller, post, ...payment })
    // The success of an earlier call can reach the page before this one comes back. It was made without that news.
    const routing = { made: state.meta.now, by: phoneChoiceOf(engine, origin) } as const
    if (signer === 'phone') routed.set(post, [...(routed.get(post) ?? []), routing].slice(-MOST_ROUTED))
    routeInOrder(() => post({ type: 'result', id: call.id, value: signer }))
  }

  function onCall(caller: PageCaller, call: CallMessage, reading: ParsedCall, post: Post, routing?: Routing): void {
    const { origin } = caller
    const { method, resumed } = call
    if (method === 'getSessions') return post({ type: 'result', id: call.id, value: sessionsFor(origin) })
    if (method === 'whoSigns') return route(caller, call, post)
    if (method === 'desktopWallet' || method === 'desktopAnswered') {
      if (method === 'desktopWallet') noteDesktopWallet(engine, origin, call.args === 'true')
      else noteDesktopAnswer(engine, origin, call.args)
      return post({ type: 'result', id: call.id })
    }
    if (method === 'logout') {
      engine.dispatch({ type: 'logout', origin, account: readLogoutAccount(call.args), fromPage: true })
      return void engine
        .stored()
        .then((ok) => (ok ? post({ type: 'result', id: call.id }) : refuse(call, { reason: 'storageFailed' }, post)))
    }
    if (isKeychainMethod(method) && !state.settings.keychain && !resumed && origin !== CHECK_ORIGIN) {
      throw new FailureError('unsupported', 'Keychain support is turned off in HiveAuth Bridge.')
    }
    const plan = reading.plan(sessionsOf(state, origin)[0]?.account)
    plan.submission.routedBy = routing?.by
    submit(call, { caller, post, reading, plan }, routing?.made)
  }

  /** The page has no call for it, and is told nothing of how it ends. Only its notice is. */
  function watchResent(caller: PageCaller, { id: pageId, args: id }: CallMessage, post: Post): void {
    const request = state.requests.get(id)
    if (request?.origin !== caller.origin || request.caller !== 'popup' || calls.has(id))
      return post({ type: 'result', id: pageId })
    const plan: Plan = { submission: request, result: () => undefined }
    calls.set(id, {
      caller,
      pageId,
      post,
      plan,
      reading: { isBroadcast: true, plan: () => plan, failure: () => undefined },
    })
    engine.dispatch({ type: 'tick' })
  }

  function receive(
    caller: PageCaller,
    message: Exclude<ToBackground, { type: 'ping' | 'openPopup' }>,
    post: Post,
  ): void {
    const { origin } = caller
    if (message.type === 'listen') return void listening.add(post)
    if (message.type === 'ready') return engine.dispatch({ type: 'ready', origin })
    // A call stays open until the page confirms the answer, so that the machine hears if the page leaves before that.
    if (message.type === 'received') calls.delete(`${origin} ${message.id}`)
    if (message.type !== 'call') return engine.dispatch({ type: message.type, id: `${origin} ${message.id}` })
    if (message.method === FOLLOW_NOTICE) {
      const isOwn = message.args.startsWith(`${origin} `)
      return post({ type: 'result', id: message.id, value: isOwn ? endingOnRecord(state, message.args) : undefined })
    }
    if (message.method === WATCH_RESENT) return watchResent(caller, message, post)
    if (isLinkCall(message)) {
      const link = receiveLink(engine, caller, message, post, drawNotice)
      return link && submit(message, { caller, post, ...link })
    }
    // Reading the first call takes a cold background some milliseconds, which the socket's handshake can overlap.
    if (state.connections.size === 0 && !WITHOUT_SOCKET.has(message.method)) engine.dispatch({ type: 'ready', origin })
    const reading = read(message)
    const routing = isKeychainMethod(message.method) ? routed.get(post)?.shift() : undefined
    try {
      onCall(caller, message, reading, post, routing)
    } catch (error) {
      // Once the machine has it, it may yet be sent, and only the machine can say how it ended.
      const id = `${origin} ${message.id}`
      if (state.requests.has(id) || calls.get(id)?.isAnswered) throw error
      const thrown = failureFrom(error)
      // An error may name a field, and a field may be named anything.
      const failure: Failure = holdsSecret(thrown.detail) ? { reason: 'secret' } : withChoice(thrown, routing?.by)
      refuse(message, failure, post, reading)
      if (message.method !== 'getSessions')
        engine.dispatch({ type: 'refused', origin, method: message.method, failure })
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
    const { pageId, post, plan } = call
    if (effect.type === 'update') {
      const { signer, signingLink, resends } = plan.submission
      if (listening.has(post) && !signer && !signingLink && resends === undefined)
        post({ type: 'request', value: { id: pageId, ...effect.update } })
      return
    }
    if (effect.type === 'prepare') {
      void plan
        .prepare?.(
          effect.account,
          { urls: state.settings.nodes, limiter: engine.limiter('essential') },
          effect.expected,
        )
        .catch(failureFrom)
        .then((result) => engine.dispatch({ type: 'prepared', id, result }))
      return
    }
    // A reply that waited for storage can come after the one that a reconnected page has had.
    if (!call.isAnswered) reply(call, effect.outcome)
    call.isAnswered = true
    if (plan.submission.resends !== undefined) calls.delete(id)
  }

  function reply({ caller, pageId: id, post, reading, plan }: OpenCall, outcome: Outcome): void {
    if (!outcome.ok) return post(failureReply(id, reading, outcome.failure, outcome.account))
    const [{ approval }, { task }] = [outcome, plan.submission]
    const succeed = () => post({ type: 'result', id, value: plan.result(approval) })
    function succeedIfStored(isStored: boolean): void {
      if (isStored) return succeed()
      engine.dispatch({ type: 'desktopAnswered', id: `${caller.origin} ${id}`, answer: 'refused' })
      post(failureReply(id, reading, { reason: 'storageFailed', mayHaveBroadcast: false }))
    }
    if (approval.isForDesktop) return routeInOrder(succeedIfStored, true)
    // After a crash, a request that seems unanswered would be forgotten although its site has the signature.
    if (task.type === 'transaction') return engine.whenStored(succeed)
    if (task.type !== 'challenge' || !task.image?.redirected || !approval.proof) return succeed()
    // The site uploads as soon as it has the signature, so the rule must be there first.
    redirectUpload(caller, approval.account, approval.proof.signature).then(succeed, (error: unknown) =>
      post(failureReply(id, reading, failureFrom(error))),
    )
  }

  return { receive, disconnect, perform, openCalls: calls as ReadonlyMap<string, OpenCall> }
}
