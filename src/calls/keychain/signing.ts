import { assertSafeChallenge, challengeText } from '../../hive/signing/challenge.ts'
import { imageIn } from '../../hive/signing/images.ts'
import { memoToDecrypt } from '../../hive/operations/memo.ts'
import { transaction, transactionTask } from '../../hive/signing/transaction.ts'
import { FailureError } from '../../messages/errors.ts'
import { text, word } from '../../messages/input.ts'
import { type Method, method, words } from './method.ts'
import { json, orElse } from './values.ts'

const key = word(['posting', 'active', 'memo'])

const impossible = (type: string, before: string, why: string): Method => ({
  type,
  before: words(before),
  after: [],
  read() {
    throw new FailureError('unsupported', why)
  },
})

const NO_ENCRYPTION = 'HiveAuth has no request that encrypts a message.'

export const SIGNING_METHODS = {
  SignBuffer: method(
    'signBuffer',
    { message: challengeText, method: key, title: orElse(text, undefined) },
    ({ message, method, title }, imageBytes) => {
      const image = imageIn(message, imageBytes)
      assertSafeChallenge(message)
      return { task: { type: 'challenge', challenge: message, keyType: method, bytesOnly: true, image }, note: title }
    },
    { after: 'rpc title' },
  ),
  VerifyKey: method('decode', { message: memoToDecrypt, method: key }, ({ message, method }) => ({
    task: { type: 'decrypt', memo: message, keyType: method },
  })),
  EncodeMessage: impossible('encode', 'username receiver message method', NO_ENCRYPTION),
  EncodeWithKeys: impossible('encodeWithKeys', 'username publicKeys message method', NO_ENCRYPTION),
  SignTx: method(
    'signTx',
    { tx: json(transaction), method: orElse(word(['posting', 'active']), undefined) },
    (call) => ({
      task: transactionTask(call.tx, call.method, 'method'),
    }),
  ),
  SignedCall: impossible('signedCall', 'username method params typeWif', 'Keychain itself has dropped signed calls.'),
  Swap: impossible('swap', 'username startToken endToken amount slippage steps', "swaps need Keychain's own server."),
  // The keys are not named, so they are not even echoed.
  AddAccount: impossible(
    'addAccount',
    'username',
    'HiveAuth Bridge never holds private keys. Add the account on the phone.',
  ),
}
