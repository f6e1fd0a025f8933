/** The least time between two unapproved logins of one site. */
export const LOGIN_HOLD_MS = 2000
/** The first QR code and two replacements. */
export const CODES_PER_LOGIN = 3
export const NAMING_MS = 180_000
export const PREPARING_MS = 60_000
export const CONFIRMING_MS = 60_000
/** A payment's call stops waiting for its block, and takes the wallet's word, once no block could be read for this long. */
export const UNREADABLE_MS = 8000
/** How long a finished broadcast keeps the next one that depends on it waiting for a block. */
export const SERIAL_MS = 15_000
/** How long an outcome is kept for a page in the back/forward cache. */
export const OUTCOME_KEPT_MS = 600_000
/** A tab can stay frozen all day, and its call must still get its transaction's id. */
export const TRANSACTION_KEPT_MS = 86_400_000
/** After a restart: the time for pages to reconnect and for stored answers to arrive. */
export const RESUME_MS = 5000

/** A doubtful broadcast's call waits this long for the chain. Under the 8 s that the API promises. */
export const SEARCHING_MS = 7800
/** A wallet builds its transaction after the approval. Keychain Mobile asks its node twice, and waits 10 s each time. */
const SIGNING_MS = 20_000
/** Every wallet gives a transaction this long. */
export const TRANSACTION_LIFE_MS = 60_000
/** Keychain Mobile counts that from the phone's clock, which is allowed to be this far off. */
export const PHONE_CLOCK_MS = 30_000
/** From the last moment at which a request can be approved to the last at which its transaction can land. */
export const INCLUSION_MS = SIGNING_MS + TRANSACTION_LIFE_MS + PHONE_CLOCK_MS
/** How much longer it has when it awaits a second signer. */
export const COSIGNING_MS = 86_400_000
/** A broadcast that is still pending after this long is looked for, since its ack may never leave the phone. */
export const SEARCH_WHILE_PENDING_MS = 10_000
/** A reported id is looked up once it has had time for a block. If that settles it, no block need be read. */
export const AFTER_ACK_MS = { id: 5000, blocks: 7000 }
/** Between two questions for the head block: while any call is open, and otherwise. */
export const HEAD_EVERY_MS = { routine: 3000, idle: 12_000 }
/** While a call waits: between two tries for a block that does not exist yet. Nodes cache their head, but never a miss. */
export const NEXT_BLOCK_EVERY_MS = 700
/** Between two look-ups in a history: as a rule, and for a broadcast that only awaits a second signer. */
export const HISTORY_EVERY_MS = { routine: 15_000, cosigned: 300_000 }
/** How long the chain is still read once a broadcast can no longer land, and again after a restart or a sleep. */
export const PROVING_MS = 180_000
/** A node's cache keeps a reversible block for 9 s, even one that a fork has replaced. */
export const BLOCK_CACHE_MS = 10_000
/** A read that has not come back by then is given up. */
export const READ_TIMEOUT_MS = 15_000
/** How long the socket stays open for an ack that follows a refusal. */
export const LATE_ACK_MS = 25_000
/** A site that has waited this long for a broadcast may think that it has failed. */
export const DOUBT_MS = 5000
/** The computer's clock moves this far from machine time only in a sleep, or when it is set. */
export const SLEPT_MS = 500
/** A site may have given up on a payment that takes longer, and may then miss its success. Ecency waits 30 s. */
export const PROMPT_SUCCESS_MS = 25_000
/** How long any broadcast is remembered once it has ended, and a payment once the user has seen that it went through. */
export const REMEMBERED_MS = 600_000
/** How long a payment is remembered if neither its site nor the user has learnt that it went through. */
export const PAYMENT_REMEMBERED_MS = 86_400_000
/** How long a question waits for the user. One about a retry waits for the chain's verdict too, up to the longer time. */
export const ASKING_MS = { least: 60_000, most: 300_000 }
/** The longest that a guard keeps a request waiting for a node. */
export const LOOKUPS_MS = 2000
/** Long enough to read a transaction, and to turn on the setting that it needs. */
export const CONSENT_MS = 180_000

/** A request that is answered sooner shows no notice in its page. */
export const NOTICE_AFTER_MS = 1000
/** After how long a silence of the phone the user is advised to reopen its app, and then to pair again. A service wallet answers a login at once, unless its secret is another. */
export const ADVICE_AFTER_MS = { reopen: 20_000, pair: 40_000, secret: 3000 }
/** How long an expired vote, follow or reblog can be sent again. */
export const RESEND_OFFERED_MS = 86_400_000

/** Under the 10 s that the API promises for `relay_unreachable`. */
export const UNREACHABLE_MS = 8000
/** For a connection, a `*_wait`, the answer to a probe, or a write to storage. */
export const RESPONSE_MS = 5000
/** The silence after which a socket with pending requests is probed. */
export const QUIET_MS = 10_000
export const IDLE_MS = 10_000
/** How long input keeps the socket open. The browser stops the background 30 s later at most, so within a minute. */
export const READY_MS = 20_000
/** A socket with nothing pending cannot be probed. One that is kept but has been silent this long is replaced. */
export const STALE_SOCKET_MS = 120_000
export const BACKOFF_FIRST_MS = 250
export const BACKOFF_MOST_MS = 4000

/** A smaller difference between the clocks may be no more than latency or another timeout on the relay. */
export const NOTABLE_SKEW_MS = 60_000
/** Most relays give a request this long. */
export const USUAL_LIFETIME_MS = 60_000
/** Timers overflow at 2^31 ms. */
export const LONGEST_TIMER_MS = 3_600_000
