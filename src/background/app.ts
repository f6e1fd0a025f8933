import { openSocket } from '../has/socket.ts'
import { readChain } from '../hive/nodes/chain-reads.ts'
import { queryNode } from '../hive/nodes/client.ts'
import { callResultsQuery } from '../hive/nodes/engine-results.ts'
import { holdsKey } from '../hive/nodes/key-holders.ts'
import { createEngine } from '../machine/engine.ts'
import type { HostEffect } from '../machine/events.ts'
import { HIVESIGNER } from '../messages/origins.ts'
import { DEFAULT_SETTINGS } from '../messages/settings.ts'
import type { Outcome } from '../messages/task.ts'
import { browser } from './browser.ts'
import { createCheck } from './pages/check.ts'
import { drawNotice } from './pages/draw-notice.ts'
import { createPages } from './pages/gateway.ts'
import { createNotices } from './pages/notices.ts'
import { applyPageSettings, nudgePages } from './pages/tabs.ts'
import { redirectUpload } from './pages/uploads.ts'
import { createCommands } from './popup/commands.ts'
import { createFactFinder } from './lookups/facts.ts'
import { createPopups } from './popup/gateway.ts'
import { createPaidLinkFinder } from './lookups/paid-links.ts'
import { createPreflight } from './lookups/preflight.ts'
import { createPresenter } from './popup/presenter.ts'
import { createStorage } from './storage/database.ts'
import { createUpkeep } from './upkeep.ts'
import { createGuardLookups } from './lookups/for-guards.ts'

function setTimer(callback: () => void, ms: number) {
  const id = setTimeout(callback, ms)
  return () => clearTimeout(id)
}

/** Loads what is stored and joins the machine to the browser. */
export async function startApp() {
  const storage = createStorage()
  const snapshot = await storage.load()

  // Firefox asks as it installs an extension, and whoever has logged in with an earlier release has agreed by that.
  const isUndecided = snapshot.settings?.awaitsAgreement === undefined
  const awaitsAgreement = location.protocol !== 'moz-extension:' && snapshot.sessions.length === 0
  if (isUndecided) snapshot.settings = { ...DEFAULT_SETTINGS, ...snapshot.settings, awaitsAgreement }

  const engine = createEngine(snapshot, {
    uptime: () => performance.now(),
    clock: () => Date.now(),
    random: () => Math.random(),
    newKey: () => crypto.randomUUID(),
    setTimer,
    openSocket: (url, { message, closed }) =>
      openSocket(url, {
        closed,
        message: (data) => check.overhear(data, () => message(data)),
      }),
    write(changes, meta, done) {
      const paymentsChanged = changes.payments.size > 0 || changes.clearsActivity
      const listsChanged = changes.activity.size + changes.sessions.size > 0 || changes.settings || paymentsChanged
      void storage.write(changes, meta).then((ok) => {
        done(ok)
        if (listsChanged) popups.listsChanged(paymentsChanged)
      })
    },
    perform,
    changed() {
      followSettings()
      findFacts()
      findPaidLinks()
      void runPreflight()
      presenter.review()
      notices.review()
      popups.refresh()
      upkeep()
    },
  })

  const { state } = engine
  const pages = createPages(engine, redirectUpload, drawNotice)
  const awaitingOutcome = new Map<string, (outcome: Outcome) => void>()
  const showResent = (origin: string, resent: string) => void nudgePages(origin, { resent })
  const popups = createPopups(
    engine,
    storage,
    createCommands({ engine, storage, applyPageSettings, awaitingOutcome, showResent }),
  )
  const check = createCheck(engine)
  const presenter = createPresenter(engine, popups, storage, snapshot.window)
  const notices = createNotices(engine, pages.openCalls)
  const findFacts = createFactFinder(engine)
  const findPaidLinks = createPaidLinkFinder(engine, storage)
  const runPreflight = createPreflight(engine)
  const lookUp = createGuardLookups(engine)
  const upkeep = createUpkeep(state)

  let applied = state.settings
  function followSettings(): void {
    if (applied === state.settings) return
    // The offer on Hivesigner's page depends on these.
    if (applied.links !== state.settings.links || applied.blocked !== state.settings.blocked)
      void nudgePages(HIVESIGNER, 'links')
    applied = state.settings
    void applyPageSettings(applied)
  }

  function perform(effect: HostEffect): void {
    if (effect.type === 'approved') return presenter.approved(effect.origin)
    if (effect.type === 'sessionsChanged') return void nudgePages(effect.origin, 'sessions')
    if (effect.type === 'lookUp') return lookUp(effect)
    if (effect.type === 'verify') {
      const { id, holder, proof } = effect
      const asking = holdsKey({ urls: state.settings.nodes, limiter: engine.limiter('essential') }, holder, proof)
      return void asking.then((isTheirs) => engine.dispatch({ type: 'verified', id, isTheirs }))
    }
    if (effect.type === 'readHiveEngine') {
      const { broadcast, url, txid } = effect
      const asking = queryNode(url, callResultsQuery(txid), {})
      return void asking.then((reply) => engine.dispatch({ type: 'hiveEngineRead', broadcast, url, reply }))
    }
    if (effect.type === 'reply') awaitingOutcome.get(effect.id)?.(effect.outcome)
    if (effect.type !== 'read') return pages.perform(effect)
    const { ticket, url, read } = effect
    void readChain(url, read).then((reply) => engine.dispatch({ type: 'read', ticket, reply }))
  }

  storage.whenEmptied(() => engine.dispatch({ type: 'storageEmptied' }))
  engine.dispatch({ type: 'restored' })
  if (isUndecided && snapshot.sessions.length > 0) engine.dispatch({ type: 'settings', settings: state.settings })
  // A popup that was left open lost its port when the last background stopped.
  browser.runtime.sendMessage('awake').catch(() => undefined)
  return { engine, pages, popups, presenter, check }
}

export type App = Awaited<ReturnType<typeof startApp>>
