import type { ErrorCode } from './provider.ts'
import type { PhoneChoice } from './settings.ts'

/** Every way to fail: the code that programs test and the sentence that people read. */
const REASONS = {
  rejected: ['rejected', 'The request was refused in the wallet.'],
  userCancelled: ['cancelled', 'The request was cancelled in HiveAuth Bridge.'],
  pageCancelled: ['cancelled', 'The request was cancelled by the site.'],
  pageClosed: ['cancelled', 'The request was cancelled because the page was left.'],
  loggedOut: ['cancelled', 'The request was cancelled by logging out.'],
  notAgreed: ['cancelled', 'The user has not yet agreed to what HiveAuth Bridge sends.'],
  consentUnanswered: ['cancelled', 'The user did not send the transaction to the phone.'],
  retryUnanswered: ['cancelled', 'This repeats an earlier request, and the user did not choose to send it again.'],
  warningUnanswered: [
    'cancelled',
    'HiveAuth Bridge warned about this request, and the user did not choose to send it.',
  ],
  expired: ['expired', 'The wallet did not answer in time. Open the wallet app and try again, or pair again.'],
  loginExpired: ['expired', 'The login was not approved in time. Try again.'],
  serviceSilent: ['expired', 'The service wallet did not answer. Check that it is running, and has the same secret.'],
  notLoggedIn: ['not_logged_in', 'This site has no live session for the account. Log in first.'],
  invalid: ['invalid_input', 'Invalid input:'],
  impossibleChange: ['invalid_input', 'The authority cannot be changed:'],
  tooLarge: ['too_large', 'The request is over 128 KiB of JSON, or nested deeper than 32 levels.'],
  imageTooLarge: [
    'too_large',
    'The image is too large: its upload can be 15 MB at most. Make it smaller and try again.',
  ],
  transactionTooLarge: [
    'too_large',
    'A transaction to sign can be about 30 kB at most. Broadcast its operations instead.',
  ],
  actionTooLarge: ['too_large', 'Hive takes at most 8,192 bytes in one custom_json. Split it.'],
  tooManyActions: ['too_large', 'Hive takes at most five custom_json operations from one account at once. Send fewer.'],
  rateLimited: ['rate_limited', 'This site has too many unsettled requests. Wait for some to end.'],
  blocked: ['blocked', 'This site is blocked. It can be unblocked in the settings of HiveAuth Bridge.'],
  unsupported: ['unsupported', 'Not supported:'],
  newerProtocol: ['unsupported', 'The relay speaks a newer protocol. Update HiveAuth Bridge or choose another relay.'],
  cannotDecrypt: [
    'unsupported',
    "This wallet cannot decrypt memos over HiveAuth. To log in, use the site's own HiveAuth login.",
  ],
  cannotSignTransaction: ['unsupported', 'Only Keychain Mobile can sign a transaction without broadcasting it.'],
  cannotSignImage: [
    'unsupported',
    'This wallet cannot sign an image. Log in with Keychain Mobile, or upload it elsewhere and paste its address.',
  ],
  privateMemo: [
    'unsupported',
    'Not supported: a memo that starts with # is private, and the wallet might publish this one.',
  ],
  secret: ['unsupported', 'Not sent: this holds a private key or master password, which the chain would make public.'],
  otherSiteLogin: ['unsupported', 'Not sent: signing this text would let this site log in as the user at'],
  unsafeText: ['unsupported', 'The text has a single quote or a backslash, which HiveAuth Mobile mishandles.'],
  lineBreak: ['unsupported', 'The text has a line break, which HiveAuth Mobile cannot sign.'],
  encryptedMemo: ['unsupported', 'Keychain Mobile would encrypt this memo a second time, and nobody could read it.'],
  lockOut: [
    'unsupported',
    'Not sent: nobody could sign with the authority that this leaves, since its weights do not reach its threshold.',
  ],
  ownerKey: ['unsupported', 'Not supported: HiveAuth never uses the owner key.'],
  mixedRoles: ['unsupported', 'A wallet signs with one key, and this needs both posting and active. Split it in two.'],
  cannotSignBytes: ['unsupported', 'This wallet signs text only, not raw bytes. Keychain Mobile signs both.'],
  otherAuthor: ['unsupported', 'A phone wallet may publish a vote or post for another account as its own.'],
  linkBroken: ['invalid_input', 'The link is damaged or incomplete:'],
  linkAmount: ['invalid_input', 'The amount in the link is unclear:'],
  linkNoBroadcast: ['unsupported', 'The link asks for a signature with no broadcast.'],
  linkMessage: ['unsupported', 'The link asks to sign a text.'],
  linkNeedsSignature: ['unsupported', 'The link must be given the signature, which HiveAuth does not return.'],
  linkUsableOnce: ['unsupported', 'The link holds a transaction that is meant to be usable once.'],
  checkFailed: ['unsupported', 'Not sent: one of the safety checks of HiveAuth Bridge could not be completed.'],
  storageFailed: ['unsupported', 'HiveAuth Bridge cannot use its storage. Free some disk space and try again.'],
  relayUnreachable: ['relay_unreachable', 'The HiveAuth relay cannot be reached. Check the connection and try again.'],
  relayRefused: ['relay_error', 'The HiveAuth relay refused the request.'],
  relayLost: ['relay_error', 'The HiveAuth relay lost the request or its answer.'],
  interrupted: ['relay_error', 'HiveAuth Bridge was restarted and lost track of the request.'],
  walletFailed: ['wallet_error', 'The wallet could not complete the request.'],
  keyMissing: ['wallet_error', 'The wallet does not have the key that this needs. Add it in the wallet app.'],
  badReply: ['bad_reply', 'The answer failed verification and was discarded.'],
  nodesSilent: ['node_error', 'No Hive node answered. Check the list of nodes in the settings of HiveAuth Bridge.'],
  nodesDisagree: ['node_error', 'No two Hive nodes agree on the account. Try again in a few seconds.'],
  accountBehind: [
    'node_error',
    'The account does not yet show the last change that was sent, and this one could undo it. Try again in a few minutes.',
  ],
  notConfirmed: ['node_error', 'The wallet reported a transaction, but no Hive node showed it in a block:'],
  otherOperations: ['bad_reply', 'The wallet reported a transaction that is not this request:'],
} as const satisfies Record<string, readonly [ErrorCode, string]>

export type Reason = keyof typeof REASONS

/** A reason, shown by nodes, why Hive is likely to refuse a request. `has` is an amount with its symbol. */
export type Obstacle =
  | { is: 'funds' | 'savings' | 'power'; has: string }
  | { is: 'receiver'; name: string }
  | { is: 'size'; bytes: number; mostBytes: number }
  | { is: 'credits' }

/** Hive accepts the others. Hive Engine then ignores the request, or it takes back part of an earlier delegation. */
export type PreflightWarning =
  Obstacle | { is: 'tokens' | 'stake'; has: string } | { is: 'delegation'; name: string; has: string; loses: string }

export const isObstacle = (warning: PreflightWarning): warning is Obstacle =>
  !['tokens', 'stake', 'delegation'].includes(warning.is)

export interface Failure {
  reason: Reason
  /** The field at fault, or the words of the wallet or relay. */
  detail?: string
  /** Why it probably failed, when the wallet does not say. */
  likely?: Obstacle
  /** The phone cannot do it, and this choice of the user's kept it from a desktop wallet that perhaps could. */
  routedBy?: PhoneChoice
  mayHaveBroadcast?: boolean
}

/** What crosses to the page, where it becomes a HiveAuthError. */
export interface PageError {
  code: ErrorCode
  message: string
  mayHaveBroadcast?: boolean
}

export class FailureError extends Error {
  readonly failure: Failure

  constructor(reason: Reason, detail?: string) {
    super(toPageError({ reason, detail }).message)
    this.failure = { reason, detail }
  }
}

export const isFailure = (value: object): value is Failure => 'reason' in value

export const codeOf = (reason: Reason): ErrorCode => REASONS[reason][0]

/** The call asked for what cannot be done, as against something having gone wrong on the way. */
export const isRefusal = ({ reason }: Failure) =>
  reason !== 'storageFailed' && ['unsupported', 'too_large', 'invalid_input'].includes(codeOf(reason))

const CONNECTION_LOST: Reason[] = ['relayLost', 'relayUnreachable', 'relayRefused', 'interrupted', 'newerProtocol']

/** The request was sent and we can no longer hear its answer, though the phone may still show it. */
export const isOutOfReach = ({ reason, mayHaveBroadcast }: Failure) =>
  mayHaveBroadcast === true && CONNECTION_LOST.includes(reason)

/** No wallet would take these either. */
const HOPELESS: Reason[] = [
  'secret',
  'otherSiteLogin',
  'ownerKey',
  'lockOut',
  'mixedRoles',
  'invalid',
  'impossibleChange',
  'actionTooLarge',
  'tooManyActions',
]

export const withChoice = (failure: Failure, routedBy?: PhoneChoice): Failure =>
  routedBy && isRefusal(failure) && !HOPELESS.includes(failure.reason) ? { ...failure, routedBy } : failure

export function failureFrom(error: unknown): Failure {
  return error instanceof FailureError ? error.failure : { reason: 'unsupported', detail: String(error) }
}

function inWords(warning: Obstacle): string {
  if (warning.is === 'size') return `it has over ${warning.bytes} bytes, and a block holds ${warning.mostBytes}`
  if (warning.is === 'credits') return 'the account is low on resource credits'
  if (warning.is === 'receiver') return `@${warning.name} does not exist`
  return `the account has only ${warning.has} ${warning.is === 'savings' ? 'in savings' : 'available'}`
}

const CHOICE_NAMES = { phone: 'Phone', split: 'Money on the phone' }

export function toPageError({ reason, detail, likely, routedBy, mayHaveBroadcast }: Failure): PageError {
  const [code, sentence] = REASONS[reason]
  // Whoever pressed Reject knows what they did, and needs no alarm.
  const warning =
    mayHaveBroadcast &&
    code !== 'rejected' &&
    '(It may still have been broadcast: check the account before trying again.)'
  const choice =
    routedBy && `It went to the phone because "${CHOICE_NAMES[routedBy]}" is chosen for this site in HiveAuth Bridge.`
  const message = [sentence, detail, likely && `The likely reason is that ${inWords(likely)}.`, choice, warning]
    .filter(Boolean)
    .join(' ')
  return mayHaveBroadcast === undefined ? { code, message } : { code, message, mayHaveBroadcast }
}
