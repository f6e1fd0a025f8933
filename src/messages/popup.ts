import type { Failure } from './errors.ts'
import type { Movement } from './movement.ts'
import type { KeyType, RequestUpdate } from './provider.ts'
import type { LinkDetails, WalletName } from './task.ts'

/** Text as it is, or a value for the popup to write in the user's locale. A `number` is decimal digits, kept exactly. */
export type Argument = string | { number: string; unit?: string } | { time: number }

/** A line of text by the name of its message, so that stored activity follows the browser's language. */
export interface Phrase {
  key: string
  args?: Argument[]
  /** It adds detail to the line above. */
  minor?: boolean
  tone?: 'warning' | 'raw'
  /** A text that is shown whole only on demand. An operation's own words never are. */
  folds?: boolean
}

/** The holders of one role before and after a change, as `[key or @account, weight]`. */
export interface AuthorityChange {
  role: 'posting' | 'active'
  /** Missing until the nodes have said. */
  before?: { threshold: number; holders: [string, number][] }
  after: { threshold: number; holders: [string, number][] }
}

export type EndStatus = Exclude<RequestUpdate['status'], 'queued' | 'scanning' | 'pending'>

/**
 * What the chain shows of a broadcast. Only `absent` and `missing` say that it is not there and never will be. `missing`
 * and `differs` are said of a transaction that the wallet reported, and `cosigned` of one that may await a second signer.
 */
export type Finding = 'looking' | 'cosigned' | 'through' | 'absent' | 'silent' | 'unclear' | 'missing' | 'differs'

export interface HiveEngineResult {
  /** `partlyRefused` is said as soon as one call of several has failed. */
  is: 'unknown' | 'done' | 'refused' | 'partlyRefused'
  /** In Hive Engine's own words. */
  errors?: string[]
}

export interface ActivityEntry {
  order: number
  /** For a refusal that came again: the order of the row above which it is now listed. */
  raisedAbove?: number
  /** It is a transaction that needs the active key or moves tokens. */
  isHighStakes?: boolean
  /** It is a payment or another active-key request that reached the wallet, and is kept apart from the rest for much longer. */
  isOnRecord?: boolean
  origin: string
  account?: string
  summary: Phrase[]
  /** What it asked to do with money. Of a memo that starts with # only the # is kept. */
  movements?: Movement[]
  /** It is a transaction that was only to be signed, for its site to send. */
  isOnlySigned?: boolean
  endedAt: number
  status: EndStatus
  failure?: Failure
  /** Why it probably failed. */
  likely?: Phrase
  transaction?: string
  /** Its private memo is on the chain unencrypted. */
  inClear?: boolean
  /** For a refused call: how many like it this row stands for. */
  refusals?: number
  /** For one that went through after all: the failure with which its call had ended. */
  hadFailed?: Failure['reason']
  /** Its page was still there when its call failed. */
  wasSiteTold?: boolean
  /** How many later calls were answered with its transaction, and so paid nothing. */
  reuses?: number
  /** It was in a block that the chain then dropped. */
  isForked?: boolean
  /** For a request with calls to Hive Engine, which can refuse what Hive has accepted. */
  hiveEngine?: HiveEngineResult
  /** `until` is when it can no longer arrive. */
  finding?: { is: Finding; at: number; until?: number }
}

/** What the user must decide before anything is sent. */
export type Question =
  | {
      about: 'retry'
      /** What became of the earlier one. `reported` is the wallet's word that it went through. */
      fate: 'through' | 'reported' | 'onPhone' | 'mayArrive' | 'desktop' | 'signed' | 'unknown'
      /** Its transaction, if the site can be given that in place of a new one. */
      earlier?: string
      /** When it can no longer arrive. */
      until?: number
      sentAt: number
      /** How many earlier requests this may repeat. */
      count: number
      isHighStakes: boolean
      isLink?: boolean
      /** Unless the same site asks the very same again: where the earlier one came from, and the money that both move. */
      other?: { origin: string; movement?: Movement }
    }
  | { about: 'mistake'; concerns: Phrase[] }
  | { about: 'transaction'; isAllowed: boolean }

export type Stage =
  | 'naming'
  | 'holding'
  | 'checking'
  | 'asking'
  | 'searching'
  | 'connecting'
  | 'queued'
  | 'scanning'
  | 'pending'
  | 'confirming'
  | 'verifying'
  | 'withdrawn'

/** What to do about a silent phone, in the order in which it is advised. The last is for a login in Service Mode. */
export type Advice = 'open' | 'reopen' | 'pair' | 'secret'

export interface PaidBefore {
  at: number
  account?: string
  /** The chain has shown it. Otherwise the wallet has only said so. */
  isDone: boolean
}

export interface Card {
  id: string
  origin: string
  account?: string
  stage: Stage
  isLogin: boolean
  isFirstLogin: boolean
  fromPage: boolean
  summary: Phrase[]
  keyType?: KeyType
  /** The QR code's content. */
  code?: string
  expiresAt?: number
  /** It is a transaction to sign, whose expiry has passed. */
  hasLapsed?: boolean
  /** The start of a text to sign. */
  text?: string
  changes: AuthorityChange[]
  /** Accounts to offer while it is being named. */
  accounts?: string[]
  /** What it means for the account afterwards. Those with no tone are dangers. */
  consequences: Phrase[]
  warnings: Phrase[]
  question?: Question
  /** Goes back with the answer, which must be to the question that the user saw. */
  topic?: string
  hasDetails: boolean
  /** It only asks whether the wallet knows the session, which needs no approval. */
  isProbe: boolean
  isForService: boolean
  advice?: Advice
  /** If the user pairs again it is sent once more, and not cancelled. */
  carriesOn: boolean
  /** If all that it does is one payment: who gets that. */
  soleReceiver?: string
  /** For a payment: who sends it, and what is known of each receiver. */
  parties: Phrase[]
  /** Its text is the site's login text, which the phone does not show. */
  isLoginText: boolean
  tip?: 'tipValidity' | 'tipNoPrompt'
  signingLink?: LinkDetails
  /** The row of the expired request that it sends again. */
  resends?: number
  /** For a link that the record of payments shows as paid: when, and by which account. */
  paidBefore?: PaidBefore
}

export interface View {
  cards: Card[]
  /** What ended in the last few minutes. */
  recent: ActivityEntry[]
  /** The rows, by their order, of requests that were cancelled here and that the phone still shows. */
  stillOnPhone: number[]
  awaitsAgreement: boolean
  hasSessions: boolean
  /** This browser has a desktop wallet, or some site has used one. */
  hasDesktopWallet: boolean
  blocked: string[]
  /** Activity has something that the user has not seen and would want to. */
  hasNews: boolean
  /** The rows that this is about. */
  news: number[]
  /** The rows of the expired requests that can be sent again. */
  resendable: number[]
  /** Rises when sessions, activity or settings change, so that the popup asks for them again. */
  revision: number
  /** The same for the record of payments alone, which is long. */
  paymentsRevision: number
}

export interface SessionRow {
  origin: string
  account: string
  expiresAt: number
  service: boolean
  wallet: WalletName
  /** Among several of one site: whether it is the account of the calls that name none. */
  isDefault?: boolean
  endsSoon: boolean
}

/** A view without what its popup already has: a long batch's words would otherwise cross the port at every step. */
export type ViewUpdate = Omit<View, 'cards' | 'recent'> & {
  cards: (Omit<Card, 'summary'> & { summary?: Phrase[] })[]
  recent?: ActivityEntry[]
}

export type ToPopup =
  | { type: 'view'; view: ViewUpdate }
  | { type: 'close' }
  /** The background cannot open its storage. */
  | { type: 'unavailable' }
  | { type: 'answer'; id: number; value?: unknown; failure?: Failure }
