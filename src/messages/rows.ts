import type { ActivityEntry } from './popup.ts'

/** IndexedDB, not storage.local: content scripts can read the latter, and Firefox cannot forbid it. */
export const DATABASE = 'hiveauth-bridge'

const placeOf = ({ order, raisedAbove }: ActivityEntry) => (raisedAbove === undefined ? order : raisedAbove + 0.5)

/** By the rows' numbers and not their times, since the computer's clock can be set back. */
export const newestFirst = (a: ActivityEntry, b: ActivityEntry) => placeOf(b) - placeOf(a) || b.endedAt - a.endedAt
