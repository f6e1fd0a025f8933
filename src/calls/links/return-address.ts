// Where a link sends the tab after a success.
import { FailureError } from '../../messages/errors.ts'
import type { Approval } from '../../messages/task.ts'

export interface ReturnAddress {
  /** With its placeholders. */
  template: string
  host: string
  needsBlock: boolean
}

const PLACEHOLDER = /\{\{(\w*)\}\}/g

/** A placeholder for which HiveAuth gives no value becomes empty. */
const filled = (template: string, id = '', block = '') =>
  URL.parse(template.replace(PLACEHOLDER, (_, name) => (name === 'id' ? id : name === 'block' ? block : '')))

/** Undefined for an address that is neither https nor on the link's own page. The tab then stays where it is. */
export function readReturnAddress(template: string, pageOrigin?: string): ReturnAddress | undefined {
  if (template.includes('{{sig}}')) throw new FailureError('linkNeedsSignature')
  const url = filled(template, 'a', '1')
  const isAllowed = url?.protocol === 'https:' || (url?.protocol === 'http:' && url.origin === pageOrigin)
  if (!url || !isAllowed) return undefined
  // The host on the card must be the one to which the tab goes.
  if (url.username || url.password || url.origin !== filled(template, 'b', '2')?.origin)
    throw new FailureError('invalid', 'its return address hides its host.')
  return { template, host: url.host, needsBlock: template.includes('{{block}}') }
}

export const returnUrlOf = ({ template }: ReturnAddress, { transaction, block }: Approval) =>
  filled(template, transaction, block?.toString())?.href
