import * as v from 'valibot'
import { text } from '../messages/input.ts'

const SEGMENT = /^[a-z][a-z0-9-]+[a-z0-9]$/

export const isAccountName = (name: string) => name.length <= 16 && name.split('.').every((part) => SEGMENT.test(part))

/** Takes a name as people type it: ' @Alice ' is alice. */
const normaliseAccount = (typed: string) => typed.trim().replace(/^@/, '').toLowerCase()

export const accountName = v.pipe(
  text,
  v.transform(normaliseAccount),
  v.check(isAccountName, 'must be a Hive account name'),
)
