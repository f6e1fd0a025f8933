// What is remembered of those whom requests pay.
import { RECEIVERS_REMEMBERED } from '../../messages/limits.ts'
import { type Payment, receiversOf } from '../../messages/movement.ts'
import type { Step } from '../events.ts'
import { countsAsPaid, paymentsOf } from '../guards/receiver.ts'
import type { Request } from '../state.ts'

const withLatest = (payments: Payment[], known?: string[]) =>
  payments.length > 0
    ? [...new Set([...receiversOf(payments), ...(known ?? [])])].slice(0, RECEIVERS_REMEMBERED)
    : known

/** A name that is listed, or that may not exist, is checked again each time. */
export function rememberPaid({ state: { meta, settings } }: Step, request: Request): void {
  const [{ lookups }, { paid = [] }] = [request.vetting, meta]
  const isSound = ({ to }: Payment) =>
    lookups ? lookups.listed?.includes(to) === false && lookups.missing?.includes(to) === false : paid.includes(to)
  // The chain refuses a receiver that does not exist, and for tokens a node has been asked. A game's players need no account.
  const isShownToExist = ({ via }: Payment) =>
    via === 'token' ? settings.lookUps : via !== 'game' && request.transaction !== undefined
  const sound = paymentsOf(request).filter(isSound)
  const [shares, others] = [sound.filter((one) => !countsAsPaid(one)), sound.filter(countsAsPaid)]
  meta.paid = withLatest(others, meta.paid)
  meta.existing = withLatest(others.filter(isShownToExist), meta.existing)
  meta.beneficiaries = withLatest(shares, meta.beneficiaries)
}
