// What others may read of the machine. Nothing here changes the state.
export { notesOn, questionOn } from './guards/index.ts'
export { topicOf, withoutRepeats } from './guards/mistakes.ts'
export { paymentsOf } from './guards/receiver.ts'
export { accessConsequencesOf } from './guards/takeover.ts'
export { aboutWholeBalances } from './guards/whole-balance.ts'
export { isHighStakes, isReaction } from './ledger/identity.ts'
export { ledgerDeadline, mayHaveNews } from './ledger/retention.ts'
export type { Broadcast, ReadBlock } from './ledger/types.ts'
export { riskOfMixUp, screenOf } from './requests/pacing.ts'
export { canCarryOn } from './requests/pair-again.ts'
export { resendableIn } from './requests/resend.ts'
export { tipFor } from './requests/tips.ts'
export { challengeInLogin } from './requests/send.ts'
export { allSessions, findSession, isBlocked, serviceFor, sessionsOf } from './requests/sessions.ts'
export {
  expiresAt,
  factsFor,
  isFromPage,
  isLive,
  isLoggingIn,
  isOnPhone,
  isUnattended,
  isUnsettled,
  lapsesAt,
  mayBeWithWallet,
  requestsWhere,
} from './selectors.ts'
export type { Meta, Request, State, StoredSession } from './state.ts'
