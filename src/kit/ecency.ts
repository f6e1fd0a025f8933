import type { HiveAuth } from '../messages/provider.ts'

export interface EcencyTokens {
  username: string
  accessToken: string
  refreshToken: string
  /** Seconds. */
  expiresIn: number
}

export class EcencyError extends Error {
  override readonly name = 'EcencyError'
  /** The HTTP status. 401 means that the code was refused. */
  readonly status: number

  constructor(message: string, status: number) {
    super(message)
    this.status = status
  }
}

const BASE64_SWAPS: Record<string, string> = { '+': '-', '/': '_', '=': '.' }

/**
 * Turns one approval into a code in Hivesigner's format, pairing first if the site has no session.
 * The code is a credential: whoever holds it can get posting tokens for the account.
 */
export async function requestHivesignerCode(
  provider: HiveAuth,
  { account: typed, app, signal }: { account: string; app: string; signal?: AbortSignal },
): Promise<{ account: string; code: string }> {
  // The name is inside the signed text, so it must have its final spelling before the provider sees it.
  const account = typed.trim().replace(/^@/, '').toLowerCase()
  // Verifiers serialise these keys again, in this order.
  const message = {
    signed_message: { type: 'code', app },
    authors: [account],
    timestamp: Math.floor(Date.now() / 1000),
  }
  const { proof } = await provider.login({ account, challenge: JSON.stringify(message), keyType: 'posting', signal })
  if (!proof) throw new TypeError('The provider returned no proof')
  const bytes = new TextEncoder().encode(JSON.stringify({ ...message, signatures: [proof.signature] }))
  return { account, code: btoa(String.fromCharCode(...bytes)).replace(/[+/=]/g, (sign) => BASE64_SWAPS[sign] ?? sign) }
}

/** Trades a code made for `ecency.app`, or a refresh token, for Ecency's tokens. Works in a page and on a server. */
export async function exchangeEcencyCode(
  code: string,
  {
    baseUrl = 'https://ecency.com',
    signal = AbortSignal.timeout(15_000),
  }: { baseUrl?: string; signal?: AbortSignal } = {},
): Promise<EcencyTokens> {
  const response = await fetch(new URL('/auth-api/hs-token-refresh', baseUrl), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ code }),
    signal,
  })
  if (!response.ok) throw new EcencyError(`Ecency answered the code with status ${response.status}.`, response.status)
  const body = (await response.json().catch(() => null)) as Record<string, unknown> | null
  const { username, access_token: accessToken, refresh_token: refreshToken, expires_in: expiresIn } = body ?? {}
  const hasTokens = typeof accessToken === 'string' && typeof refreshToken === 'string'
  if (!hasTokens || typeof username !== 'string' || typeof expiresIn !== 'number') {
    throw new EcencyError('Ecency answered without tokens.', response.status)
  }
  return { username, accessToken, refreshToken, expiresIn }
}
