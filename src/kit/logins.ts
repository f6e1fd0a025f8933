import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import * as v from 'valibot'
import { accountName } from '../hive/account.ts'
import { readLoginChallenge } from '../hive/signing/challenge.ts'
import { recoverSigner } from '../hive/signing/signature.ts'
import { DEFAULT_SETTINGS } from '../messages/settings.ts'
import { keysOf } from './account-keys.ts'
import { distinctNodes } from './nodes.ts'
import { createMemoryNonceStore, type NonceStore } from './nonces.ts'

const MESSAGES = {
  malformed: 'The account or the proof is not well formed.',
  wrong_origin: 'The challenge was made for another site.',
  wrong_account: 'The challenge was made for another account.',
  wrong_key: 'The signature is not from a key that can act for the account.',
  stale: 'The challenge has expired. Ask for a new one.',
  replayed: 'The challenge was already used, or was not issued here.',
  node_error: 'Too few Hive nodes answered alike. Try again.',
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
  /** Two of them must agree, unless there is only one. Defaults to four public ones. */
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
  /**
   * Resolves at most once for each challenge, and otherwise rejects with a LoginError. Both inputs may be untrusted.
   * `proof` is ours, or what Keychain, keychain-sdk or Aioha returned.
   */
  verify(account: unknown, proof: unknown): Promise<{ account: string; publicKey: string }>
}

const signedText = v.pipe(v.string(), v.maxLength(1024))

const proofShape = v.union([
  v.object({ challenge: signedText, signature: v.string() }),
  // Keychain and keychain-sdk repeat the text in `data`. Aioha leaves it out, though a page can add it.
  v.pipe(
    v.object({
      result: v.string(),
      challenge: v.optional(signedText),
      data: v.optional(v.object({ message: signedText })),
    }),
    v.transform(({ result, challenge, data }) => ({ challenge: challenge ?? data?.message, signature: result })),
  ),
])

/** Each challenge that is tried costs the recovery of a key. */
const MOST_CHALLENGES_TRIED = 16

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

  const urls = distinctNodes(nodes)

  function faultIn(challenge: string, account: string): LoginErrorCode | undefined {
    const signed = readLoginChallenge(challenge)
    if (!signed) return 'malformed'
    if (signed.login !== origin) return 'wrong_origin'
    if (signed.account !== account) return 'wrong_account'
    return Math.abs(Date.now() - Date.parse(signed.issued)) <= maxAgeMs ? undefined : 'stale'
  }

  /** The good challenges that a signature may be over, latest first. */
  async function candidatesFor(account: string, named?: string): Promise<string[]> {
    const all = named === undefined ? await nonces.challengesFor?.(account) : [named]
    if (!all) throw new LoginError('malformed')
    const latest = all.slice(-MOST_CHALLENGES_TRIED).reverse()
    const good = latest.filter((challenge) => !faultIn(challenge, account))
    if (good.length > 0) return good
    throw new LoginError((latest[0] !== undefined && faultIn(latest[0], account)) || 'replayed')
  }

  return {
    async createChallenge(typed) {
      const [account, nonce, issued] = [parseAccount(typed), bytesToHex(randomBytes(16)), new Date()]
      const challenge = JSON.stringify({ login: origin, account, nonce, issued })
      await nonces.add(storeKey(challenge), issued.getTime() + maxAgeMs, { account, challenge })
      return challenge
    },

    async verify(claimed, proof) {
      const account = parseAccount(claimed)
      const { success, output } = v.safeParse(proofShape, proof)
      if (!success) throw new LoginError('malformed')
      const candidates = await candidatesFor(account, output.challenge)
      // The proof's own publicKey is only a claim, and is not read. This is the slow part, so no node's time runs during it.
      const signers = candidates.map((challenge) => [challenge, recoverSigner(challenge, output.signature)] as const)
      const keys = signers.some(([, publicKey]) => publicKey) ? await keysOf(account, keyType, urls) : []
      if (!keys) throw new LoginError('node_error')
      for (const [challenge, publicKey] of signers) {
        if (!publicKey || !keys.includes(publicKey)) continue
        // Last, so that neither a forged proof nor a node's outage uses the challenge up.
        if (!(await nonces.take(storeKey(challenge)))) throw new LoginError('replayed')
        return { account, publicKey }
      }
      throw new LoginError('wrong_key')
    },
  }
}
