/** The least time between two unapproved logins of one site. */
export const LOGIN_HOLD_MS = 2000
/** The first QR code and two replacements. */
export const CODES_PER_LOGIN = 3
export const NAMING_MS = 180_000
export const PREPARING_MS = 60_000
export const CONFIRMING_MS = 60_000
/** How long a finished broadcast keeps the next one that depends on it waiting for a block. */
export const SERIAL_MS = 15_000
/** How long an outcome is kept for a page in the back/forward cache. */
export const OUTCOME_KEPT_MS = 600_000
/** A tab can stay frozen all day, and its call must still get its transaction's id. */
export const TRANSACTION_KEPT_MS = 86_400_000
/** After a restart: the time for pages to reconnect and for stored answers to arrive. */
export const RESUME_MS = 5000

/** A doubtful broadcast's call waits this long for the chain. Under the 8 s that the API promises. */
export const LOOKING_MS = 7800
/** How long the chain is watched once the wallet can no longer send a broadcast. */
export const WATCHING_MS = 180_000
/** Between two looks: while a call waits, at first, and at the most. */
export const LOOK_EVERY_MS = { hurried: 1000, least: 4000, most: 20_000 }
/** A look that has not come back by then is given up. */
export const LOOK_TIMEOUT_MS = 30_000
/** A transaction that a wallet reported is called missing no sooner than this. */
export const MISSING_MS = 15_000
/** How long the socket stays open for an ack that follows a refusal. */
export const LATE_ACK_MS = 25_000
/** A site that has waited this long for a broadcast cannot be sure of it. */
export const DOUBT_MS = 5000
export const REMEMBERED_MS = 600_000
/** How long a suspected retry waits for nodes to get two blocks further, before the user is asked. */
export const CATCH_UP_MS = 15_000
export const ASKING_MS = 60_000
/** Long enough to read a transaction, and to turn on the setting that it needs. */
export const CONSENT_MS = 180_000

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
