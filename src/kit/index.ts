import type { HiveAuth, HiveAuthError } from '../messages/provider.ts'

export type * from '../messages/provider.ts'
export * from './ecency.ts'
export type * from './operations.ts'

declare global {
  interface Window {
    /** Present before the page's first script when HiveAuth Bridge is installed. */
    hiveauth?: HiveAuth
  }
}

/** The provider, or undefined on a server and where the extension is not installed. */
export function getProvider(): HiveAuth | undefined {
  return typeof window === 'undefined' ? undefined : window.hiveauth
}

/** Tells the provider's errors from all others. With a code, only that kind matches. */
export function isHiveAuthError<Code extends HiveAuthError['code']>(
  error: unknown,
  code?: Code,
): error is HiveAuthError & { code: Code } {
  const { name, code: actual } = (error ?? {}) as Partial<HiveAuthError>
  return name === 'HiveAuthError' && typeof actual === 'string' && (code === undefined || actual === code)
}
