export { type BrowserName, findBrowser } from './browser/find.ts'
export {
  type Bridge,
  type DesktopWallet,
  desktopWalletPath,
  extensionPath,
  launchBridge,
  type LaunchOptions,
} from './browser/launch.ts'
export { attachPlaywright, type PlaywrightBridge, playwrightOptions } from './browser/playwright.ts'
export { type ImageHost, startImageHost, type Upload } from './images.ts'
export { publicKeyOf } from './keyring.ts'
export { type HiveNode, type NodeOptions, startNode } from './node.ts'
export { type Relay, type RelayOptions, startRelay } from './relay.ts'
export { type Sandbox, type SandboxOptions, startSandbox } from './sandbox.ts'
export type { WalletKind } from './wallet/kinds.ts'
export type { Accident, Decision, Prompt } from './wallet/screen.ts'
export { startWallet, type Wallet, type WalletOptions } from './wallet/wallet.ts'
