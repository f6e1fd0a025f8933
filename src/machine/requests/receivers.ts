// What is learnt and remembered of those whom requests pay.
import { RECEIVERS_REMEMBERED } from '../../messages/limits.ts'
import { type Payment, receiversOf } from '../../messages/movement.ts'
import { type Event, storeRequest, type Step } from '../events.ts'
import type { Ruling } from '../guards/guard.ts'
import { paymentsOf } from '../guards/receiver.ts'
import type { Request } from '../state.ts'
import { RECIPIENT_CHECK_MS } from '../timing.ts'

export function startRecipientCheck(
  step: Step,
  request: Request,
  { names, mustExist }: Extract<Ruling, { is: 'checkRecipients' }>,
): void {
  if (request.checks.recipients) return
  request.checks.recipients = { until: step.now + RECIPIENT_CHECK_MS, missing: mustExist.length > 0 ? undefined : [] }
  step.effects.push({ type: 'checkRecipients', id: request.id, names, mustExist })
}

export function onRecipientsChecked(
  step: Step,
  request: Request,
  { what, names }: Extract<Event, { type: 'recipientsChecked' }>,
): void {
  const { recipients } = request.checks
  if (!recipients) return
  request.checks.recipients = { ...recipients, [what]: names ?? null }
  storeRequest(step, request)
}

const withLatest = (payments: Payment[], known?: string[]) =>
  payments.length > 0
    ? [...new Set([...receiversOf(payments), ...(known ?? [])])].slice(0, RECEIVERS_REMEMBERED)
    : known

/** A name that is listed, or that may not exist, is checked again each time. */
export function rememberPaid({ state: { meta, settings } }: Step, request: Request): void {
  const [{ recipients }, { paid = [] }] = [request.checks, meta]
  const isSound = ({ to }: Payment) =>
    recipients
      ? recipients.listed?.includes(to) === false && recipients.missing?.includes(to) === false
      : paid.includes(to)
  // The chain refuses a receiver that does not exist, and for tokens a node has been asked. A game's players need no account.
  const isShownToExist = ({ via }: Payment) =>
    via === 'token' ? settings.lookUps : via !== 'game' && request.transaction !== undefined
  const sound = paymentsOf(request).filter(isSound)
  const [shares, others] = [sound.filter(({ via }) => via === 'share'), sound.filter(({ via }) => via !== 'share')]
  meta.paid = withLatest(others, meta.paid)
  meta.existing = withLatest(others.filter(isShownToExist), meta.existing)
  meta.beneficiaries = withLatest(shares, meta.beneficiaries)
}
