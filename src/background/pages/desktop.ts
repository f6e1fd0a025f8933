// The choice between a desktop wallet and the phone. A page learns only where its own call is to go.
import { needsNoActiveKey } from '../../calls/keychain/desktop.ts'
import type { Engine } from '../../machine/engine.ts'
import { withoutContainer } from '../../messages/origins.ts'
import type { Settings } from '../../messages/settings.ts'

/** Any site can add itself, under any number of names. What the user has chosen is never dropped. */
const MOST_UNCHOSEN = 200

const change = ({ state, dispatch }: Engine, changes: Partial<Settings>) =>
  dispatch({ type: 'settings', settings: { ...state.settings, ...changes } })

const choiceOf = ({ state }: Engine, origin: string) =>
  state.settings.choices.find((choice) => choice.origin === withoutContainer(origin))

export function whoSigns(engine: Engine, origin: string, call: string): 'desktop' | 'phone' {
  const { choices, newSites } = engine.state.settings
  const known = choiceOf(engine, origin)
  const { signer } = known ?? { signer: newSites }
  if (!known) {
    let unchosen = 0
    const all = [{ origin: withoutContainer(origin), signer, isChosen: false }, ...choices]
    change(engine, { choices: all.filter(({ isChosen }) => isChosen || ++unchosen <= MOST_UNCHOSEN) })
  }
  return signer === 'desktop' || (signer === 'split' && needsNoActiveKey(call)) ? 'desktop' : 'phone'
}

/** A wallet may be kept from some sites, so it counts as gone only when a site that has had it finds none. */
export function noteDesktopWallet(engine: Engine, origin: string, isThere: boolean): void {
  if (isThere !== engine.state.settings.hasDesktopWallet && (isThere || choiceOf(engine, origin)))
    change(engine, { hasDesktopWallet: isThere })
}
