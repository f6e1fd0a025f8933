import { type ImageHost, startImageHost } from './images.ts'
import { type HiveNode, type NodeOptions, startNode } from './node.ts'
import { type Relay, type RelayOptions, startRelay } from './relay.ts'
import { startWallet, type Wallet, type WalletOptions } from './wallet/wallet.ts'

export interface SandboxOptions {
  relay?: RelayOptions
  node?: NodeOptions
  wallet?: Omit<WalletOptions, 'relay' | 'node'>
}

export interface Sandbox {
  relay: Relay
  node: HiveNode
  wallet: Wallet
  images: ImageHost
  close(): Promise<void>
}

/** Starts a relay, a Hive node, an image host and a wallet, each on a free loopback port. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const [relay, node, images] = await Promise.all([
    startRelay(options.relay),
    startNode(options.node),
    startImageHost(),
  ])
  const wallet = await startWallet({ ...options.wallet, relay: relay.url, node: node.url })
  return {
    relay,
    node,
    wallet,
    images,
    async close() {
      wallet.close()
      await Promise.all([relay.close(), node.close(), images.close()])
    },
  }
}
