import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import * as v from 'valibot'
import { accountName } from '../hive/account.ts'
import { readLoginChallenge } from '../hive/signing/challenge.ts'
import { queryNodes } from '../hive/nodes/client.ts'
import { accountQuery } from '../hive/nodes/queries.ts'
import { recoverSigner } from '../hive/signing/signature.ts'
import { DEFAULT_SETTINGS } from '../messages/settings.ts'
import { createMemoryNonceStore, type NonceStore } from './nonces.ts'

export * from './nonces.ts'

const MESSAGES = {
  malformed: 'The account or the proof is not well formed.',
  wrong_origin: 'The challenge was made for another site.',
  wrong_account: 'The challenge was made for another account.',
  wrong_key: 'The signature is not from a key that can act for the account.',
  stale: 'The challenge has expired. Ask for a new one.',
  replayed: 'The challenge was already used, or was not issued here.',
  node_error: 'No Hive node answered. Try again.',
}

export type LoginErrorCode = keyof typeof MESSAGES

export class LoginError extends Error {
  override readonly name = 'LoginError'
  readonly code: LoginErrorCode

  constructor(code: LoginErrorCode) {
    super(MESSAGES[code])
    this.code = code
  }
}

export interface LoginVerifierOptions {
  /** The exact origin of the dApp's pages. Take it from configuration, never from a request. */
  origin: string
  /** Asked in order. The first that answers is trusted. */
  nodes?: readonly string[]
  nonces?: NonceStore
  /** The authority that the key must satisfy. Defaults to 'posting'. */
  keyType?: 'posting' | 'active'
  /** Defaults to five minutes, which covers a first pairing. */
  maxAgeMs?: number
}

export interface LoginVerifier {
  /** A text for the page to have signed. */
  createChallenge(account: string): Promise<string>
  /** Resolves at most once for each challenge, and otherwise rejects with a LoginError. Both inputs may be untrusted. */
  verify(account: unknown, proof: unknown): Promise<{ account: string; publicKey: string }>
}

const proofShape = v.object({ challenge: v.pipe(v.string(), v.maxLength(1024)), signature: v.string() })

/** The whole text is the key, so that none of its fields can be changed under a valid nonce. */
const storeKey = (challenge: string) => bytesToHex(sha256(utf8ToBytes(challenge)))

function parseAccount(account: unknown): string {
  const parsed = v.safeParse(accountName, account)
  if (!parsed.success) throw new LoginError('malformed')
  return parsed.output
}

export function createLoginVerifier(options: LoginVerifierOptions): LoginVerifier {
  const { origin, nodes = DEFAULT_SETTINGS.nodes, nonces = createMemoryNonceStore() } = options
  const { keyType = 'posting', maxAgeMs = 300_000 } = options
  if (!URL.canParse(origin) || new URL(origin).origin !== origin) {
    throw new TypeError('origin must be an exact origin, such as https://example.com')
  }

  async function canActFor(account: string, publicKey: string): Promise<boolean> {
    const found = await queryNodes({ urls: nodes }, accountQuery(account)).catch(() => {
      throw new LoginError('node_error')
    })
    if (!found) return false
    // Accounts that were granted the authority do not count, or every app that the user allowed could log in as them.
    const { key_auths, weight_threshold } = found[keyType]
    return key_auths.some(([key, weight]) => key === publicKey && weight >= weight_threshold)
  }

  return {
    async createChallenge(account) {
      const [nonce, issued] = [bytesToHex(randomBytes(16)), new Date()]
      const challenge = JSON.stringify({ login: origin, account: parseAccount(account), nonce, issued })
      await nonces.add(storeKey(challenge), issued.getTime() + maxAgeMs)
      return challenge
    },

    async verify(claimed, proof) {
      const account = parseAccount(claimed)
      if (!v.is(proofShape, proof)) throw new LoginError('malformed')
      const signed = readLoginChallenge(proof.challenge)
      if (!signed) throw new LoginError('malformed')
      if (signed.login !== origin) throw new LoginError('wrong_origin')
      if (signed.account !== account) throw new LoginError('wrong_account')
      if (!(Math.abs(Date.now() - Date.parse(signed.issued)) <= maxAgeMs)) throw new LoginError('stale')
      // The proof's own publicKey is only a claim, and is not read.
      const publicKey = recoverSigner(proof.challenge, proof.signature)
      if (!publicKey || !(await canActFor(account, publicKey))) throw new LoginError('wrong_key')
      // Last, so that neither a forged proof nor a node's outage uses the challenge up.
      if (!(await nonces.take(storeKey(proof.challenge)))) throw new LoginError('replayed')
      return { account, publicKey }
    },
  }
}
