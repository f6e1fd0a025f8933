/** Keychain Mobile, HiveAuth Mobile and the reference service wallet, as their source code behaves. */
export const WALLET_KINDS = ['keychain', 'hiveauth', 'service'] as const

export type WalletKind = (typeof WALLET_KINDS)[number]

export const isWalletKind = (value: unknown): value is WalletKind => WALLET_KINDS.some((kind) => kind === value)
