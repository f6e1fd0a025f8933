import * as v from 'valibot'
import { text } from '../messages/input.ts'
import { isAccountName, normaliseAccount } from './account-name.ts'

export const accountName = v.pipe(
  text,
  v.transform(normaliseAccount),
  v.check(isAccountName, 'must be a Hive account name'),
)
