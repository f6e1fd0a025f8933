// Each grant in plain words, and how much it matters.
import type { Grant } from '../../hive/access/grants.ts'
import { vestsToHivePower } from '../../hive/operations/amounts.ts'
import type { Argument } from '../../messages/popup.ts'
import { formatArgument, formatTime, formatTimeLeft, type MessageName, t } from '../shared/text.ts'
import type { Reading } from './reading.ts'

const amountOf = (asset: string): Argument => ({ number: asset.split(' ')[0] ?? '', unit: asset.split(' ')[1] })

const inHivePower = (vests: string, { rate }: Reading) =>
  amountOf(rate ? `${vestsToHivePower(vests, rate.hive, rate.vests)} HP` : vests)

export function sentenceFor(grant: Grant, reading: Reading): string {
  const say = (name: MessageName, ...args: Argument[]) =>
    t(name, ...[grant.to ?? '', ...args].map((arg) => formatArgument(arg)))
  switch (grant.kind) {
    case 'holder':
      return say(`grant_${grant.isAlone ? 'holder' : 'cosigner'}_${grant.role}`)
    case 'key':
    case 'open':
      return say(`grant_${grant.kind}_${grant.role}`)
    case 'powerDown':
    case 'delegation':
      return say(`grant_${grant.kind}`, inHivePower(grant.vests, reading))
    case 'route':
      return say('grant_route', { number: String(grant.percent / 100) })
    case 'savings':
      return say('grant_savings', amountOf(grant.amount))
    case 'recurrent':
      return say('grant_recurrent', amountOf(grant.amount), { number: String(grant.remaining) })
    case 'credits':
      return say('grant_credits', { number: grant.credits })
    default:
      return say(`grant_${grant.kind}`)
  }
}

export function deadlineOf({ kind, due }: Grant): string | undefined {
  if (due === undefined) return undefined
  return t(
    kind === 'powerDown' || kind === 'recurrent' ? 'grantNextPayment' : 'grantTakesEffect',
    formatTimeLeft(due),
    formatTime(due),
  )
}

export function adviceOn(grant: Grant): string | undefined {
  if (grant.kind === 'recovery') return t('grantAdviceRecovery')
  if (grant.kind === 'key' && grant.isOnlyKey) return undefined
  if ('role' in grant && grant.role === 'owner') return t('grantAdviceOwner')
  return grant.kind === 'key' ? t('grantAdviceKeys') : undefined
}

export const isListed = ({ to = '' }: Grant, { listed }: Reading) => listed?.has(to) === true

/** It lets someone else take funds, or the account itself. */
export function isDangerous(grant: Grant, account: string, reading: Reading): boolean {
  if (isListed(grant, reading) || grant.kind === 'open' || grant.kind === 'recovery') return true
  if (grant.kind === 'key') return !grant.isOnlyKey && grant.role !== 'posting'
  if (grant.kind === 'holder') return grant.role !== 'posting'
  return (grant.kind === 'route' || grant.kind === 'savings') && grant.to !== account
}
