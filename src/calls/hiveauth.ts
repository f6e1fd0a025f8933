import * as v from 'valibot'
import { accountName } from '../hive/account.ts'
import { assertSafeChallenge, challengeText } from '../hive/signing/challenge.ts'
import { memoToDecrypt } from '../hive/operations/memo.ts'
import { broadcastTask, operationList } from '../hive/operations/index.ts'
import { transaction, transactionTask, withSignature } from '../hive/signing/transaction.ts'
import { FailureError } from '../messages/errors.ts'
import { fields, flag, parseInput, readArguments, text, word } from '../messages/input.ts'
import type { KeyType } from '../messages/provider.ts'
import type { Task } from '../messages/task.ts'
import type { Plan, ParsedCall } from './plan.ts'

/** `null` means the same as leaving a field out. */
const optional = <Schema extends v.GenericSchema>(schema: Schema) =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  )

const shortText = (most: number) => optional(v.pipe(text, v.maxLength(most, `must be at most ${most} characters`)))

const account = optional(accountName)
const keyType = optional(word(['posting', 'active', 'memo']))
const app = optional(fields({ name: shortText(200), description: shortText(1000), icon: shortText(2048) }))

const loginOptions = fields({ account, keyType, app, challenge: optional(challengeText), fresh: optional(flag) })
const challengeOptions = fields({ account, keyType, challenge: challengeText })
const decryptOptions = fields({ account, keyType, memo: memoToDecrypt })
const broadcastOptions = fields({
  account,
  operations: operationList,
  keyType: optional(word(['posting', 'active'])),
  confirm: optional(flag),
})

const transactionOptions = fields({ account, transaction, keyType: optional(word(['posting', 'active'])) })

function challengeTask(challenge: string, keyType: KeyType = 'posting'): Task {
  assertSafeChallenge(challenge)
  return { type: 'challenge', challenge, keyType }
}

function login(input: unknown): Plan {
  const options = parseInput(loginOptions, typeof input === 'string' ? { account: input } : (input ?? {}))
  const { account, app, challenge, keyType, fresh } = options
  const task: Task = challenge === undefined ? { type: 'login' } : challengeTask(challenge, keyType)
  return {
    submission: { kind: 'login', task, account, app, pairing: fresh ? 'always' : 'ifNeeded' },
    result: ({ account, expiresAt, proof }) => ({ account, expiresAt, proof }),
  }
}

function signChallenge(input: unknown): Plan {
  const { account, challenge, keyType } = parseInput(challengeOptions, input)
  return {
    submission: { kind: 'challenge', task: challengeTask(challenge, keyType), account, pairing: 'never' },
    result: ({ account, proof }) => ({ account, ...proof }),
  }
}

function decryptMemo(input: unknown): Plan {
  const { account, memo, keyType = 'memo' } = parseInput(decryptOptions, input)
  return {
    submission: { kind: 'decrypt', task: { type: 'decrypt', memo, keyType }, account, pairing: 'never' },
    result: ({ account, plaintext }) => ({ account, plaintext }),
  }
}

function broadcast(input: unknown): Plan {
  const { account, operations, keyType, confirm } = parseInput(broadcastOptions, input)
  const task = { ...broadcastTask(operations, keyType), confirm }
  return {
    submission: { kind: 'broadcast', task, account, pairing: 'never' },
    result: ({ account, transaction, block }) => ({ account, id: transaction, block }),
  }
}

function signTransaction(input: unknown): Plan {
  const { account, transaction, keyType } = parseInput(transactionOptions, input)
  const task = transactionTask(transaction, keyType)
  return {
    submission: { kind: 'transaction', task, account, pairing: 'never' },
    result: ({ account, proof }) => ({
      account,
      transaction: withSignature(task, proof?.signature),
      signature: proof?.signature,
      publicKey: proof?.publicKey,
    }),
  }
}

const METHODS = new Map(Object.entries({ login, signChallenge, decryptMemo, broadcast, signTransaction }))

export const readHiveAuthCall = (method: string, args: string): ParsedCall => ({
  isBroadcast: method === 'broadcast',
  plan() {
    const read = METHODS.get(method)
    if (!read) throw new FailureError('invalid', 'method is unknown.')
    return read(readArguments(args))
  },
})

export const readLogoutAccount = (args: string) => parseInput(account, readArguments(args), 'account')
