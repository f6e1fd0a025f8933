import { CHECKSUM_HOST, IMAGE_HOSTS } from '../../hive/signing/images.ts'
import { withoutContainer } from '../../messages/origins.ts'
import { browser } from '../browser.ts'
import type { PageCaller } from '../senders.ts'

const ALARM = 'upload '
const LAPSES_MS = 300_000

/**
 * The site believes that the whole file was signed, and will post it to the route for that. This sends that one upload,
 * from that tab, to the route that takes a signature over the checksum.
 */
export async function redirectUpload({ origin, tabId }: PageCaller, account: string, signature: string): Promise<void> {
  // From the signature, so that an answer that is delivered twice makes the same rules.
  const first = 1 + IMAGE_HOSTS.length * parseInt(signature.slice(-7), 16)
  const ids = IMAGE_HOSTS.map((_, index) => first + index)
  // The alarm comes first, so that no rule is ever without one.
  await browser.alarms.create(ALARM + ids.join(), { when: Date.now() + LAPSES_MS })
  await browser.declarativeNetRequest.updateSessionRules({
    removeRuleIds: ids,
    addRules: IMAGE_HOSTS.map((host, index) => ({
      id: first + index,
      action: { type: 'redirect', redirect: { url: `https://${CHECKSUM_HOST}/cs/${account}/${signature}` } },
      condition: {
        urlFilter: `|https://${host}/${account}/${signature}^`,
        requestMethods: ['post'],
        resourceTypes: ['xmlhttprequest'],
        initiatorDomains: [new URL(withoutContainer(origin)).hostname],
        tabIds: tabId === undefined ? undefined : [tabId],
      },
    })),
  })
}

export function endRedirect(alarm: string): void {
  if (!alarm.startsWith(ALARM)) return
  void browser.declarativeNetRequest.updateSessionRules({
    removeRuleIds: alarm.slice(ALARM.length).split(',').map(Number),
  })
}
