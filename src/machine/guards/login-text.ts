// No phone shows the text that it signs, so nothing there keeps a site from having another site's login signed.
import { clip, say } from '../../describe/phrases.ts'
import { type ForeignLogin, foreignLoginIn } from '../../hive/signing/login-texts.ts'
import { isOwnOrigin, withoutContainer } from '../../messages/origins.ts'
import type { Task } from '../../messages/task.ts'
import type { Request } from '../state.ts'
import { ASKING_MS } from '../timing.ts'
import { type Guard, PASS } from './guard.ts'

const NAME_ROOM = 60

/** A login that waits for its turn is checked at every step. */
const found = new WeakMap<Task, ForeignLogin | undefined>()

function foreignLoginOf({ task, origin, account }: Request): ForeignLogin | undefined {
  if (task.type !== 'challenge' || task.image || isOwnOrigin(origin)) return undefined
  if (!found.has(task)) found.set(task, foreignLoginIn(task.challenge, withoutContainer(origin), account))
  return found.get(task)
}

export const LOGIN_TEXT: Guard = {
  name: 'loginText',
  // A yes is kept for that site and that name, since a site asks the same at every login.
  rule({ meta }, request, agreed) {
    const foreign = foreignLoginOf(request)
    if (!foreign) return PASS
    const name = clip(foreign.name, NAME_ROOM, 'end')
    if (foreign.is === 'certain') return { is: 'refuse', failure: { reason: 'otherSiteLogin', detail: name } }
    const topic = `${request.origin} ${name}`
    if (agreed === topic || meta.allowedLogins?.includes(topic)) return PASS
    const concern = !name
      ? say('concernUnnamedApp')
      : say(foreign.is === 'app' ? 'concernApp' : 'concernOtherSite', name)
    return { is: 'ask', question: { about: 'mistake', concerns: [concern] }, topic, ms: ASKING_MS.least }
  },
}
