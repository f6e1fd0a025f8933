import type { WalletTask } from '../has/requests.ts'
import { roleFor } from '../hive/operations/index.ts'
import type { Operation } from '../messages/provider.ts'
import { broadcastIn, hasLineBreak, type Profile, refuse } from './profile.ts'
import { SIGNS_TEXT_ONLY } from './service-wallet.ts'

const holds = (test: (operation: Operation) => boolean) => (task: WalletTask) => broadcastIn(task).some(test)

export const NO_QUOTES = refuse('unsafeText', (task) => task.type === 'challenge' && /['\\]/.test(task.challenge))

export const HIVEAUTH_MOBILE: Profile = {
  signs: { grant: 'expire token', pok: true },
  queue: 'account',
  pauseMs: 0,
  precautions: [NO_QUOTES, refuse('lineBreak', hasLineBreak), ...SIGNS_TEXT_ONLY],
  doubts: {
    warnDecrypt: ({ type }) => type === 'decrypt',
    warnProposals: holds(([name]) => /^(create_proposal|remove_proposal|update_proposal_votes)$/.test(name)),
    warnPairId: holds(
      ([name, { extensions }]) => name === 'recurrent_transfer' && [extensions ?? []].flat().length > 0,
    ),
    warnProfile: holds((operation) => operation[0] === 'account_update2' && roleFor(operation) === 'posting'),
  },
}
