import { allSessions, type State } from '../../machine/view.ts'
import type { ActivityEntry } from '../../messages/popup.ts'
import { DEFAULT_SETTINGS } from '../../messages/settings.ts'
import { FORMAT } from '../storage/migrations.ts'

const ENDINGS = 20

/** For a bug report. It is built from named fields alone, so that no key, token, site, account or text can get in. */
export function diagnosticsOf(state: State, activity: ActivityEntry[], version: string): string {
  const { relay, nodes, autoOpen, keychain, links, lookUps, signActive, hasDesktopWallet, newSites } = state.settings
  const wallets = Object.entries(Object.groupBy(allSessions(state), ({ wallet }) => wallet))
  const report = {
    version,
    browser: navigator.userAgent,
    storageFormat: FORMAT,
    relay: { isDefault: relay === DEFAULT_SETTINGS.relay, greeting: state.meta.greeting },
    settings: { nodes: nodes.length, autoOpen, keychain, links, lookUps, signActive, hasDesktopWallet, newSites },
    sessions: Object.fromEntries(wallets.map(([wallet, sessions]) => [wallet, sessions.length])),
    endings: activity
      .slice(0, ENDINGS)
      .map(({ summary, status, failure, finding, endedAt }) =>
        [
          `${Math.round((Date.now() - endedAt) / 60_000)} min ago`,
          summary[0]?.key,
          status,
          failure?.reason,
          finding?.is,
        ]
          .filter(Boolean)
          .join(', '),
      ),
  }
  return JSON.stringify(report, null, 2)
}
