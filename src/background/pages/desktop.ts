// The choice between a desktop wallet and the phone. A page learns only where its own call is to go.
import { readKeychainCall } from '../../calls/keychain/calls.ts'
import { needsNoActiveKey, splitCall } from '../../calls/keychain/desktop.ts'
import type { Plan, ParsedCall } from '../../calls/plan.ts'
import type { Engine } from '../../machine/engine.ts'
import { isHighStakes, sessionsOf } from '../../machine/view.ts'
import { withoutContainer } from '../../messages/origins.ts'
import type { CallMessage, Route } from '../../messages/page.ts'
import type { Settings } from '../../messages/settings.ts'

/** Any site can add itself, under any number of names. What the user has chosen is never dropped. */
const MOST_UNCHOSEN = 200

const change = ({ state, dispatch }: Engine, changes: Partial<Settings>) =>
  dispatch({ type: 'settings', settings: { ...state.settings, ...changes } })

const choiceOf = ({ state }: Engine, origin: string) =>
  state.settings.choices.find((choice) => choice.origin === withoutContainer(origin))

export const signerFor = (engine: Engine, origin: string) =>
  choiceOf(engine, origin)?.signer ?? engine.state.settings.newSites

/** The choice under which a call has come to the phone. */
export const phoneChoiceOf = (engine: Engine, origin: string) =>
  choiceOf(engine, origin)?.signer === 'split' ? 'split' : 'phone'

export function whoSigns(engine: Engine, origin: string, call: string): 'desktop' | 'phone' {
  const { choices, newSites, keychain } = engine.state.settings
  // A page that was loaded before Keychain support was turned off still asks.
  if (!keychain) return 'desktop'
  const known = choiceOf(engine, origin)
  const { signer } = known ?? { signer: newSites }
  if (!known) {
    let unchosen = 0
    const all = [{ origin: withoutContainer(origin), signer, isChosen: false }, ...choices]
    change(engine, { choices: all.filter(({ isChosen }) => isChosen || ++unchosen <= MOST_UNCHOSEN) })
  }
  return signer === 'desktop' || (signer === 'split' && needsNoActiveKey(call)) ? 'desktop' : 'phone'
}

/**
 * Reads a `whoSigns` call that is for the desktop wallet, if it is a payment. The machine then lets it go at once,
 * unless it repeats one that was sent to the phone.
 */
export function readDesktopPayment({ state }: Engine, origin: string, { id, args }: CallMessage) {
  const [method, json] = splitCall(args)
  const reading: ParsedCall = readKeychainCall(method, json)
  if (!(reading.isBroadcast || method === 'requestSignTx') || !json.startsWith('{')) return undefined
  try {
    const { submission, result } = reading.plan(sessionsOf(state, origin)[0]?.account)
    const plan: Plan = {
      submission: { ...submission, signer: 'desktop', pairing: 'never' },
      result: (approval) => (approval.isForDesktop ? ({ payment: id } satisfies Route) : result(approval)),
    }
    return isHighStakes(submission.task) ? { reading, plan } : undefined
  } catch {
    // What we would refuse cannot have gone to the phone before, and the desktop wallet may well take it.
    return undefined
  }
}

/** `report` is "succeeded" or "refused", a space, and the payment's id. */
export function noteDesktopAnswer({ dispatch }: Engine, origin: string, report: string): void {
  const [answer, id] = report.split(' ')
  if (answer === 'succeeded' || answer === 'refused')
    dispatch({ type: 'desktopAnswered', id: `${origin} ${id}`, answer })
}

/** A wallet may be kept from some sites, so it counts as gone only when a site that has had it finds none. */
export function noteDesktopWallet(engine: Engine, origin: string, isThere: boolean): void {
  if (isThere !== engine.state.settings.hasDesktopWallet && (isThere || choiceOf(engine, origin)))
    change(engine, { hasDesktopWallet: isThere })
}
