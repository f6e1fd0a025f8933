import type { WalletTask } from '../has/requests.ts'
import { bufferBytes, bufferJson } from '../hive/signing/challenge.ts'
import { isEncryptedTransfer } from '../hive/operations/memo.ts'
import { actorOf } from '../hive/operations/index.ts'
import { MAX_CALL_BYTES } from '../messages/limits.ts'
import { broadcastIn, hasLineBreak, type Precaution, type Profile, refuse } from './profile.ts'

/** It takes a lone vote or comment apart and builds it again, in the name of an account of its own choice. */
function rebuilt(task: WalletTask) {
  const [lone, second] = broadcastIn(task)
  return lone && !second && (lone[0] === 'vote' || lone[0] === 'comment') ? lone : undefined
}

/** It never answers a text with a line break. The same bytes as a Buffer give the same signature. */
const linesAsBuffer: Precaution = (task) => {
  if (task.type !== 'challenge' || !hasLineBreak(task)) return undefined
  const challenge = bufferJson(bufferBytes(task.challenge) ?? new TextEncoder().encode(task.challenge))
  return challenge.length > MAX_CALL_BYTES ? { reason: 'tooLarge' } : { ...task, challenge }
}

/** Its screen parses a lone comment's metadata, and crashes on an empty one. Other text that is not JSON never gets here. */
const readableMetadata: Precaution = (task) => {
  const [name, body] = rebuilt(task) ?? []
  if (task.type !== 'broadcast' || name !== 'comment' || !body) return undefined
  return body.json_metadata ? undefined : { ...task, operations: [[name, { ...body, json_metadata: '{}' }]] }
}

export const KEYCHAIN_MOBILE: Profile = {
  signs: { grant: 'token expire', pok: false },
  queue: 'shared',
  // It closes its one screen 3 s after an approved login or challenge, with whatever is then on it.
  pauseMs: 3200,
  precautions: [
    refuse('cannotDecrypt', ({ type }) => type === 'decrypt'),
    refuse('encryptedMemo', (task) => broadcastIn(task).some(isEncryptedTransfer)),
    refuse('otherAuthor', (task, account) => {
      const operation = rebuilt(task)
      return operation && actorOf(operation) !== account
    }),
    readableMetadata,
    linesAsBuffer,
  ],
  doubts: {},
  mixesAccounts: (task) => rebuilt(task) !== undefined,
  encryptsMemos: true,
  awaitsCosigners: true,
  refusalText: 'Request was canceled by the user.',
}
