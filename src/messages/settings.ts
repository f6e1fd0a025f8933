export interface Service {
  account: string
  /** Shared with the service wallet. Like an auth_key, it never leaves the background. */
  secret: string
  origins: string[]
}

export interface Settings {
  relay: string
  /** Whether the popup opens by itself for a request that is kept waiting. */
  autoOpen: boolean
  keychain: boolean
  /** Whether nodes are asked what no call needs, such as what became of a broadcast. */
  lookUps: boolean
  /** Whether a transaction may be signed with the active key though the phone cannot show it. */
  signActive: boolean
  nodes: string[]
  /** The Hive Engine node that is asked for token balances. Empty for none. See `tokenNodeOf` for when it is not set. */
  tokenNode?: string
  blocked: string[]
  services: Service[]
}

export const DEFAULT_SETTINGS: Settings = {
  relay: 'wss://hive-auth.arcange.eu',
  autoOpen: true,
  keychain: true,
  lookUps: true,
  signActive: false,
  nodes: [
    'https://api.hive.blog',
    'https://api.deathwing.me',
    'https://api.openhive.network',
    'https://rpc.mahdiyari.info',
  ],
  blocked: [],
  services: [],
}

export const DEFAULT_TOKEN_NODE = 'https://api.hive-engine.com/rpc'

/** Whoever has chosen their own Hive nodes would not expect another server to be asked. */
export const tokenNodeOf = ({ nodes, tokenNode }: Pick<Settings, 'nodes' | 'tokenNode'>) =>
  tokenNode ?? (nodes.join() === DEFAULT_SETTINGS.nodes.join() ? DEFAULT_TOKEN_NODE : '')
