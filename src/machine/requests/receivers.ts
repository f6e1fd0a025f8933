// What is learnt and remembered of those whom requests pay.
import { receiversOf } from '../../hive/operations/payments.ts'
import { RECEIVERS_REMEMBERED } from '../../messages/limits.ts'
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

/** A name that is listed, or that may not exist, is checked again each time. */
export function rememberPaid({ state: { meta } }: Step, request: Request): void {
  const [{ recipients }, { paid = [] }] = [request.checks, meta]
  const isSound = (name: string) =>
    recipients
      ? recipients.listed?.includes(name) === false && recipients.missing?.includes(name) === false
      : paid.includes(name)
  const sound = receiversOf(paymentsOf(request).filter(({ by }) => by !== 'share')).filter(isSound)
  if (sound.length > 0) meta.paid = [...new Set([...sound, ...paid])].slice(0, RECEIVERS_REMEMBERED)
}
