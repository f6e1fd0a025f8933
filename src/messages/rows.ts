import type { ActivityEntry } from './popup.ts'

const placeOf = ({ order, raisedAbove }: ActivityEntry) => (raisedAbove === undefined ? order : raisedAbove + 0.5)

/** By the rows' numbers and not their times, since the computer's clock can be set back. */
export const newestFirst = (a: ActivityEntry, b: ActivityEntry) => placeOf(b) - placeOf(a) || b.endedAt - a.endedAt
