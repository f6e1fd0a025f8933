import { createWaxFoundation } from '@hiveio/wax'
import { transactionOf } from './operations.js'

/** The chain's own code, as WebAssembly. */
export const wax = await createWaxFoundation()

export const inWax = (...operations) =>
  wax.createTransactionFromLegacyJson(JSON.stringify(transactionOf(...operations)))
