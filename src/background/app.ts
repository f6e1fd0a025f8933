import browser from 'webextension-polyfill'
import { openSocket } from '../has/socket.ts'
import { searchHistory } from '../hive/history.ts'
import { createEngine } from '../machine/engine.ts'
import type { HostEffect } from '../machine/events.ts'
import { RESPONSE_MS } from '../machine/timing.ts'
import { createPages } from './pages/gateway.ts'
import { createWarmUp } from './pages/rehearsal.ts'
import { applyKeychainSetting, nudgePages } from './pages/tabs.ts'
import { redirectUpload } from './pages/uploads.ts'
import { createCommands } from './popup/commands.ts'
import { createFactFinder } from './popup/facts.ts'
import { createPopups } from './popup/gateway.ts'
import { createPresenter } from './popup/presenter.ts'
import { createStorage } from './storage/database.ts'
import { createUpkeep } from './upkeep.ts'

function setTimer(callback: () => void, ms: number) {
  const id = setTimeout(callback, ms)
  return () => clearTimeout(id)
}

/** Loads what is stored and joins the machine to the browser. */
export async function startApp() {
  const storage = createStorage(() => engine.dispatch({ type: 'storageEmptied' }))
  const snapshot = await storage.load()

  const engine = createEngine(snapshot, {
    uptime: () => performance.now(),
    clock: () => Date.now(),
    random: () => Math.random(),
    newKey: () => crypto.randomUUID(),
    setTimer,
    openSocket,
    write(changes, meta, done) {
      const listsChanged = changes.activity.size + changes.sessions.size > 0
      void new Promise<boolean>((resolve) => {
        // A write that hangs must not leave pages waiting behind it.
        const cancel = setTimer(() => resolve(false), RESPONSE_MS)
        storage
          .write(changes, meta)
          .then(
            () => resolve(true),
            () => resolve(false),
          )
          .finally(cancel)
      }).then((ok) => {
        done(ok)
        if (listsChanged) popups.listsChanged()
      })
    },
    perform,
    changed() {
      findFacts()
      presenter.review()
      popups.refresh()
      upkeep()
      warmUp()
    },
  })

  const { state } = engine
  const pages = createPages(engine, redirectUpload)
  const popups = createPopups(engine, storage, createCommands({ engine, storage, applyKeychainSetting }))
  const presenter = createPresenter(engine, popups, storage, snapshot.window)
  const findFacts = createFactFinder(engine)
  const warmUp = createWarmUp(engine)
  const upkeep = createUpkeep(state)

  function perform(effect: HostEffect): void {
    if (effect.type === 'approved') return presenter.approved(effect.origin)
    if (effect.type === 'sessionsChanged') return void nudgePages(effect.origin)
    if (effect.type !== 'look') return pages.perform(effect)
    const { look, urls, search } = effect
    void searchHistory({ urls }, search).then((sightings) => engine.dispatch({ type: 'looked', look, sightings }))
  }

  engine.dispatch({ type: 'restored' })
  // A popup that was left open lost its port when the last background stopped.
  browser.runtime.sendMessage('awake').catch(() => undefined)
  return { engine, pages, popups, presenter }
}

export type App = Awaited<ReturnType<typeof startApp>>
