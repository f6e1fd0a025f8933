import type { PageError } from '../messages/errors.ts'
import { type ControlVerb, TO_CONTENT, TO_PAGE, type ToPage } from '../messages/page.ts'
import {
  addEventListener,
  apply,
  bare,
  clearInterval,
  CustomEvent,
  dispatchEvent,
  getter,
  parse,
  performance,
  queueMicrotask,
  setInterval,
} from './builtins.ts'

/** An update can end the content script without any event, so waiting calls look for it this often. */
const PING_MS = 1000

type Listeners = Record<string, (value: never) => void>

const detailOf = getter<string>(CustomEvent.prototype, 'detail')
const calls = bare<Record<number, (reply: ToPage) => void>>({})
let count = 0

export const listeners = bare({ sessions: bare<Listeners>({}), request: bare<Listeners>({}) })

/** True when the content script took the message. */
export const tell = (id: number, verb: ControlVerb | (string & {}), json = ''): boolean =>
  !apply(dispatchEvent, performance, [
    new CustomEvent(TO_CONTENT, bare({ detail: `${id} ${verb} ${json}`, cancelable: true })),
  ])

function onReply(event: Event): void {
  const message = bare(parse(detailOf(event)) as ToPage)
  if ('id' in message) return calls[message.id]?.(message)
  for (const name in listeners) {
    const named = listeners[name as keyof typeof listeners]
    for (const key in named) {
      if (message.type === 'hello') tell(0, name)
      // Each listener runs by itself, so one that throws cannot stop the rest.
      else if (message.type === name) queueMicrotask(() => named[key]?.(message.value as never))
    }
  }
}

apply(addEventListener, performance, [TO_PAGE, onReply])

/** Sends one call to the background, and returns its number. `done` is called once, and never at once. */
export function call(
  method: string,
  json: string,
  isBroadcast: boolean,
  done: (error?: PageError, value?: unknown) => void,
) {
  const id = ++count
  const finish = (reply: ToPage) => {
    delete calls[id]
    clearInterval(ping)
    queueMicrotask(() => {
      if (reply.type === 'result') return done(undefined, reply.value)
      if (reply.type === 'error') return done(reply.error)
      const message = 'HiveAuth Bridge was updated or disabled. Try again, or reload the page.'
      done({
        code: 'disconnected',
        message,
        ...(isBroadcast && { mayHaveBroadcast: 'wasPosted' in reply && reply.wasPosted }),
      })
    })
  }
  const ping = setInterval(() => tell(id, 'ping') || finish({ type: 'disconnected', id, wasPosted: true }), PING_MS)
  calls[id] = finish
  if (!tell(id, method, json)) finish({ type: 'disconnected', id, wasPosted: false })
  return id
}
