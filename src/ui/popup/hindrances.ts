// What can keep the choice of who signs from holding on a site.
import { useEffect, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import { matchPatternOf } from '../../messages/origins.ts'
import { KEYCHAIN_MARK, LATE_MARK, WALLET_PROBE } from '../../messages/page.ts'

/** With any of these the site calls the desktop wallet directly. `oldTab` is cured by a reload. */
export type Hindrance = 'noAccess' | 'keychainOff' | 'oldTab'

/** Runs in the page, and so can use nothing from outside. */
const isServed = (marks: string[]) => 'hiveauth' in window && !marks.some((mark) => Symbol.for(mark) in window)

async function findHindrance(origin: string, tabId?: number): Promise<Hindrance | undefined> {
  if (!(await browser.permissions.contains({ origins: [matchPatternOf(origin)] }))) return 'noAccess'
  if (tabId === undefined) return undefined
  const [frame] = await browser.scripting.executeScript({
    target: { tabId },
    world: 'MAIN',
    injectImmediately: true,
    func: isServed,
    args: [[KEYCHAIN_MARK, LATE_MARK]],
  })
  return frame?.result === false ? 'oldTab' : undefined
}

/** Runs in the page. A wallet's script comes only as the page finishes loading. */
const lacksWallet = (probe: string) =>
  document.readyState === 'complete' &&
  'hiveauth' in window &&
  performance.dispatchEvent(new Event(probe, { cancelable: true }))

/** Whether the page in this tab has no desktop wallet, as after that has been removed. Undefined until it is known. */
export function useLacksWallet(tabId?: number): boolean | undefined {
  const [lacks, setLacks] = useState<boolean>()
  useEffect(() => {
    if (tabId === undefined) return setLacks(false)
    browser.scripting
      .executeScript({
        target: { tabId },
        world: 'MAIN',
        injectImmediately: true,
        func: lacksWallet,
        args: [WALLET_PROBE],
      })
      .then(
        ([frame]) => setLacks(frame?.result === true),
        () => setLacks(false),
      )
  }, [tabId])
  return lacks
}

/** Looks again when the tab has loaded another page, or the extension's access has changed. */
export function useHindrance(origin: string, isKeychainOn: boolean, tabId?: number): Hindrance | undefined {
  const [found, setFound] = useState<Hindrance>()
  useEffect(() => {
    // A page that is closed to extensions, such as an error page, calls no wallet.
    const look = () => void findHindrance(origin, tabId).then(setFound, () => setFound(undefined))
    const onUpdated = (id: number, { status }: { status?: string }) => id === tabId && status === 'complete' && look()
    look()
    browser.tabs.onUpdated.addListener(onUpdated)
    browser.permissions.onAdded.addListener(look)
    return () => {
      browser.tabs.onUpdated.removeListener(onUpdated)
      browser.permissions.onAdded.removeListener(look)
    }
  }, [origin, tabId])
  return found === 'noAccess' || isKeychainOn ? found : 'keychainOff'
}
