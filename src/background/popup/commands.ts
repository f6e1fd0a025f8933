import * as v from 'valibot'
import { NEWEST_PROTOCOL } from '../../has/frames.ts'
import { greetRelay } from '../../has/socket.ts'
import { accountName } from '../../hive/account.ts'
import { queryNode, queryNodes } from '../../hive/nodes/client.ts'
import { missingAmong } from '../../hive/nodes/preflight.ts'
import { broadcastTask, operationList } from '../../hive/operations/index.ts'
import type { Engine } from '../../machine/engine.ts'
import { LOOKUPS_MS, UNREACHABLE_MS } from '../../machine/timing.ts'
import { isLive, isUnsettled, requestsWhere, resendableIn } from '../../machine/view.ts'
import { containedOrigin, nodeUrl, relayUrl, siteOrigin } from '../../messages/addresses.ts'
import { FailureError } from '../../messages/errors.ts'
import { fields, flag, parseInput, text } from '../../messages/input.ts'
import { ACTIVITY_PAGE } from '../../messages/limits.ts'
import { LINK_ORIGIN, withoutContainer } from '../../messages/origins.ts'
import type { Command, InputOf, OutputOf } from '../../messages/commands.ts'
import { type Settings, SIGNERS } from '../../messages/settings.ts'
import type { Outcome, Submission } from '../../messages/task.ts'
import { browser } from '../browser.ts'
import type { Storage } from '../storage/database.ts'
import { detailsOf } from './cards.ts'
import { diagnosticsOf } from './diagnostics.ts'
import { findSessions } from './sessions.ts'

type Handler<Name extends Command> = (input: unknown) => OutputOf<Name> | Promise<OutputOf<Name>>

/** Binds a handler to the check of its input. */
const taking =
  <Entries extends v.ObjectEntries, Result>(
    entries: Entries,
    handle: (input: v.InferOutput<v.ObjectSchema<Entries, undefined>>) => Result,
  ) =>
  (input: unknown) =>
    handle(parseInput(fields(entries), input))

const someOf = (item: v.GenericSchema<string>) =>
  v.pipe(
    v.array(item),
    v.nonEmpty('must not be empty'),
    v.transform((items) => [...new Set(items)]),
  )

const login = { origin: containedOrigin, account: accountName }

interface Parts {
  engine: Engine
  storage: Storage
  applyPageSettings(settings: Settings): Promise<void>
  /** Has the site's tab show a notice for this request. */
  showResent(origin: string, id: string): void
  /** Who is to hear how a request of the user's own has ended, by its id. */
  awaitingOutcome: Map<string, (outcome: Outcome) => void>
}

/** What the popup may ask of the background. */
export function createCommands({ engine, storage, applyPageSettings, awaitingOutcome, showResent }: Parts): {
  [Name in Command]: Handler<Name>
} {
  const { state, dispatch } = engine

  async function stored(): Promise<void> {
    if (!(await engine.stored())) throw new FailureError('storageFailed')
  }

  function save(changes: Partial<Settings>) {
    dispatch({ type: 'settings', settings: { ...state.settings, ...changes } })
    return stored()
  }

  const submit = (origin: string, submission: Submission, id = `popup ${crypto.randomUUID()}`) =>
    dispatch({ type: 'submit', id, origin, submission, fromPage: false })

  function assertAgreed(): void {
    if (state.settings.awaitsAgreement) throw new FailureError('notAgreed')
  }

  const readLatest = () => storage.readLatest(ACTIVITY_PAGE)

  /** Starts a request of the user's own, unless an earlier click has already done so. */
  function start({ origin, account }: InputOf<'logout'>, type: 'login' | 'probe') {
    const same = requestsWhere(
      state,
      (other) => other.caller === 'popup' && other.origin === origin && other.account === account,
    )
    if (same.some((other) => isLive(other) && other.task.type === type)) return
    submit(origin, { kind: 'login', task: { type }, account, pairing: type === 'login' ? 'always' : 'never' })
  }

  /** No wallet would ever answer a code for it. If no node says so in time, the name is taken. */
  async function isShownMissing(account: string): Promise<boolean> {
    const { settings, meta } = state
    if (!settings.lookUps || meta.accounts?.includes(account)) return false
    const nodes = { urls: settings.nodes.slice(0, 2), limiter: engine.limiter('essential'), timeoutMs: LOOKUPS_MS / 2 }
    return missingAmong([account], (query) => queryNodes(nodes, query)).then(
      ({ length }) => length > 0,
      () => false,
    )
  }

  const blockedBut = (origin: string) => state.settings.blocked.filter((other) => other !== origin)
  const servicesBut = (account?: string) => state.settings.services.filter((other) => other.account !== account)

  return {
    cancel: taking({ id: text }, ({ id }) => dispatch({ type: 'cancel', id })),
    cancelAll: taking({ ids: v.array(text) }, ({ ids }) => {
      // The last goes first. Otherwise each cancel would send the next one to the phone.
      for (const { id } of requestsWhere(state, (one) => ids.includes(one.id) && isUnsettled(one)).reverse())
        dispatch({ type: 'cancel', id })
    }),
    resend: taking({ orders: v.array(v.number()) }, ({ orders }) => {
      // Each new request takes back the offer that it answers, so a second click sends nothing.
      for (const { order, origin, account, operations } of resendableIn(state)) {
        const task = { type: 'broadcast', operations, keyType: 'posting' } as const
        if (!orders.includes(order)) continue
        const id = `${origin} resent ${crypto.randomUUID()}`
        submit(origin, { kind: 'broadcast', task, account, pairing: 'ifNeeded', resends: order }, id)
        showResent(origin, id)
      }
    }),
    chooseAccount: taking(login, (input) => {
      dispatch({ type: 'accountChosen', ...input })
      return stored()
    }),
    name: taking({ id: text, account: accountName }, async (input) => {
      if (await isShownMissing(input.account)) throw new FailureError('invalid', 'unknownAccount does not exist.')
      dispatch({ type: 'named', ...input })
    }),
    decide: taking(
      { id: text, choice: v.picklist(['send', 'reuse']), bytes: v.optional(text), topic: v.optional(text) },
      (input) => dispatch({ type: 'decide', ...input }),
    ),
    details: taking({ id: text }, ({ id }) => {
      const request = state.requests.get(id)
      return request ? detailsOf(request) : ''
    }),
    pairAgain: taking({ ...login, id: v.optional(text) }, (input) => {
      // The login comes first, so that what is queued waits for the new session and is not sent on the old one.
      start(input, 'login')
      if (input.id) dispatch({ type: 'pairingAgain', id: input.id })
    }),
    undo: taking({ account: accountName, operations: operationList }, async ({ account, operations }) => {
      const [id, task] = [`popup ${crypto.randomUUID()}`, { ...broadcastTask(operations), confirm: true }]
      const ending = new Promise<Outcome>((resolve) => awaitingOutcome.set(id, resolve))
      submit(LINK_ORIGIN, { kind: 'broadcast', task, account, pairing: 'ifNeeded' }, id)
      const outcome = await ending.finally(() => awaitingOutcome.delete(id))
      return { failure: outcome.ok ? undefined : outcome.failure }
    }),
    checkWallet: taking(login, (input) => start(input, 'probe')),
    logout: taking(login, (input) => {
      dispatch({ type: 'logout', ...input })
      return stored()
    }),
    agree: () => save({ awaitsAgreement: false }),
    block: taking({ origin: v.pipe(containedOrigin, v.transform(withoutContainer)) }, ({ origin }) =>
      save({ blocked: [...blockedBut(origin), origin] }),
    ),
    unblock: taking({ origin: text }, ({ origin }) => save({ blocked: blockedBut(origin) })),
    chooseSigner: taking({ origin: siteOrigin, signer: v.picklist(SIGNERS) }, (choice) => {
      // It keeps its place, or its row would move from under the pointer.
      const { choices } = state.settings
      const at = choices.findIndex(({ origin }) => origin === choice.origin)
      return save({ choices: choices.toSpliced(Math.max(at, 0), Number(at >= 0), { ...choice, isChosen: true }) })
    }),
    removeChoice: taking({ origin: text }, ({ origin }) =>
      save({ choices: state.settings.choices.filter((choice) => choice.origin !== origin) }),
    ),
    logoutEverywhere() {
      for (const origin of [...state.sessions.keys()]) dispatch({ type: 'logout', origin })
      return stored()
    },
    diagnostics: async () => diagnosticsOf(state, await readLatest(), browser.runtime.getManifest().version),
    sessions: taking({ filter: text, limit: v.number(), first: v.optional(text) }, (input) =>
      findSessions(state, input),
    ),
    activity: readLatest,
    seenActivity() {
      dispatch({ type: 'activitySeen' })
      return stored()
    },
    seenRow: taking({ order: v.number() }, ({ order }) => dispatch({ type: 'rowSeen', order })),
    clearActivity() {
      dispatch({ type: 'activityCleared' })
      return stored()
    },
    settings: () => ({
      ...state.settings,
      services: state.settings.services.map(({ account, origins }) => ({ account, origins })),
    }),
    saveSettings: taking(
      {
        relay: v.exactOptional(relayUrl),
        autoOpen: v.exactOptional(flag),
        notices: v.exactOptional(flag),
        keychain: v.exactOptional(flag),
        links: v.exactOptional(flag),
        lookUps: v.exactOptional(flag),
        signActive: v.exactOptional(flag),
        newSites: v.exactOptional(v.picklist(SIGNERS)),
        nodes: v.exactOptional(someOf(nodeUrl)),
        tokenNode: v.exactOptional(v.union([v.null(), v.pipe(text, v.trim(), v.maxLength(0)), nodeUrl])),
      },
      async ({ tokenNode, ...changes }) => {
        await save(tokenNode === undefined ? changes : { ...changes, tokenNode: tokenNode ?? undefined })
        if (changes.keychain !== undefined) await applyPageSettings(state.settings)
      },
    ),
    testRelay: taking({ relay: relayUrl }, async ({ relay }) => {
      assertAgreed()
      const connection = state.connections.get(relay)
      const hello = connection?.status === 'open' ? connection.hello : await greetRelay(relay, UNREACHABLE_MS)
      if (!hello) throw new FailureError('relayUnreachable')
      return { version: hello.version, protocol: hello.protocol, supported: hello.protocol <= NEWEST_PROTOCOL }
    }),
    askNode: taking({ url: nodeUrl, method: text, params: v.unknown() }, ({ url, ...query }) => {
      assertAgreed()
      return queryNode(url, { ...query, schema: v.unknown() }, { limiter: engine.limiter('essential') })
    }),
    saveService: taking(
      { account: accountName, secret: text, origins: someOf(siteOrigin), replaces: v.optional(text) },
      ({ replaces, ...service }) => {
        const others = servicesBut(replaces)
        if (others.some(({ account }) => account === service.account))
          throw new FailureError('invalid', 'listedAccount is taken.')
        const secret = service.secret || state.settings.services.find(({ account }) => account === replaces)?.secret
        if (!secret) throw new FailureError('invalid', 'secret is required.')
        return save({ services: [...others, { ...service, secret }] })
      },
    ),
    removeService: taking({ account: text }, ({ account }) => save({ services: servicesBut(account) })),
  }
}
