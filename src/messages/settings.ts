export interface Service {
  account: string
  /** Shared with the service wallet. Like an auth_key, it never leaves the background. */
  secret: string
  origins: string[]
}

/** Who signs a site's Keychain calls. With `split`, what needs only the posting or memo key goes to the desktop wallet. */
export const SIGNERS = ['desktop', 'phone', 'split'] as const
export type Signer = (typeof SIGNERS)[number]

export type PhoneChoice = Exclude<Signer, 'desktop'>

export interface SiteChoice {
  origin: string
  signer: Signer
  /** By the user, and not by the default for new sites. */
  isChosen?: boolean
}

export interface Settings {
  /** The user has yet to agree to what is sent, and until then nothing leaves the browser. */
  awaitsAgreement: boolean
  relay: string
  /** Whether the popup opens by itself for a request that needs the active key. */
  autoOpen: boolean
  /** Whether a request that is kept waiting shows a notice in its page. */
  notices: boolean
  keychain: boolean
  /** Whether Hivesigner and hive:// links can be signed with the phone. */
  links: boolean
  /** Whether nodes are asked what no call needs, such as what became of a broadcast. */
  lookUps: boolean
  /** Whether a transaction may be signed with the active key though the phone cannot show it. */
  signActive: boolean
  nodes: string[]
  /** The Hive Engine node that is asked for token balances. Empty for none. See `tokenNodeOf` for when it is not set. */
  tokenNode?: string
  blocked: string[]
  services: Service[]
  /** Whether a desktop wallet has been seen in this browser. */
  hasDesktopWallet: boolean
  newSites: Signer
  /** The sites that have called while one was there, latest first. */
  choices: SiteChoice[]
}

export const DEFAULT_SETTINGS: Settings = {
  awaitsAgreement: false,
  relay: 'wss://hive-auth.arcange.eu',
  autoOpen: true,
  notices: true,
  keychain: true,
  links: true,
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
  hasDesktopWallet: false,
  newSites: 'desktop',
  choices: [],
}

export const DEFAULT_TOKEN_NODE = 'https://api.hive-engine.com/rpc'

/** Where a Hive Engine node answers questions of one kind. Earlier releases stored the address as it was typed. */
export function tokenNodeUrl(tokenNode: string, service: 'contracts' | 'blockchain'): string {
  const url = new URL(tokenNode)
  url.pathname = url.pathname.replace(/(\/contracts)?\/{0,9}$/, `/${service}`)
  return url.href
}

/** Whoever has chosen their own Hive nodes would not expect another server to be asked. */
export const tokenNodeOf = ({ nodes, tokenNode }: Pick<Settings, 'nodes' | 'tokenNode'>) =>
  tokenNode ?? (nodes.join() === DEFAULT_SETTINGS.nodes.join() ? DEFAULT_TOKEN_NODE : '')
