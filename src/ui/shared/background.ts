import browser, { type Runtime } from 'webextension-polyfill'
import type { Failure } from '../../messages/errors.ts'
import type { Command, InputOf, OutputOf } from '../../messages/commands.ts'
import type { ToPopup, View, ViewUpdate } from '../../messages/popup.ts'

export type Answer<Value> = { ok: true; value: Value } | { ok: false; failure: Failure }

const waiting = new Map<number, (answer: Answer<never>) => void>()
let port: Runtime.Port | undefined
let count = 0
let view: View | undefined
let onView: ((view: View | undefined) => void) | undefined

function failWaiting(failure: Failure): void {
  for (const answer of waiting.values()) answer({ ok: false, failure })
  waiting.clear()
}

function completed({ cards, recent = view?.recent ?? [], ...rest }: ViewUpdate): View {
  const summaries = new Map(view?.cards.map(({ id, summary }) => [id, summary]))
  return {
    ...rest,
    recent,
    cards: cards.map((card) => ({ ...card, summary: card.summary ?? summaries.get(card.id) ?? [] })),
  }
}

function onMessage(received: unknown): void {
  const message = received as ToPopup
  if (message.type === 'close') window.close()
  else if (message.type === 'view') onView?.((view = completed(message.view)))
  else if (message.type === 'unavailable') {
    failWaiting({ reason: 'storageFailed' })
    onView?.(undefined)
  } else {
    const { id, failure, value } = message
    waiting.get(id)?.(failure ? { ok: false, failure } : { ok: true, value: value as never })
    waiting.delete(id)
  }
}

function connect(): Runtime.Port {
  if (port) return port
  port = browser.runtime.connect()
  port.onMessage.addListener(onMessage)
  port.onDisconnect.addListener(() => {
    port = undefined
    failWaiting({ reason: 'interrupted' })
    // With nothing under way the background may sleep on. It says so when it wakes.
    if (view?.cards.length) setTimeout(connect, 100)
  })
  return port
}

/** Calls back with each new view, or with undefined when the background cannot open its storage. */
export function followView(listener: (view: View | undefined) => void): void {
  onView = listener
  connect()
  browser.runtime.onMessage.addListener((_: unknown, sender: Runtime.MessageSender) => {
    if (!sender.tab) connect()
  })
}

export function runCommand<Name extends Command>(command: Name, input: InputOf<Name>) {
  return new Promise<Answer<OutputOf<Name>>>((resolve) => {
    waiting.set(++count, resolve)
    connect().postMessage({ id: count, command, input })
  })
}

/** For commands whose effect shows in the next view. */
export const sendCommand = <Name extends Command>(command: Name, input: InputOf<Name>) =>
  void runCommand(command, input)
