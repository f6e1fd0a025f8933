// The command's flags.
import { parseArgs } from 'node:util'
import { isSiteOrigin } from '../messages/addresses.ts'
import { messageOf } from './http.ts'
import { isWalletKind, WALLET_KINDS } from './wallet/kinds.ts'

export const USAGE = `Usage: hiveauth-bridge [options]

Opens a browser with the extension, a demo dApp and a simulated phone, all on this computer.

  --url <address>     open your own dApp, such as localhost:3000, in place of the demo
  --node-port <port>  the port of the sandbox's Hive node, so that your dApp can be set up for it once
  --firefox           use Firefox
  --headless          log in, sign and broadcast with no window, print the results and exit
  --live              use the public relay and the real chain, with your own phone
  --wallet <kind>     what the simulated phone acts as: ${WALLET_KINDS.join(', ')}
  --desktop-wallet    also install a stand-in for Hive Keychain
  --keeper            the same, for Hive Keeper
  --help              show this text

CHROME_PATH or FIREFOX_PATH names the browser to run.`

const [flag, text] = [{ type: 'boolean' }, { type: 'string' }] as const
const FLAGS = {
  ...{ firefox: flag, headless: flag, live: flag, help: flag, 'desktop-wallet': flag, keeper: flag },
  ...{ wallet: text, url: text, 'node-port': text },
}

function readUrl(typed: string, isLive?: boolean): string {
  const address = typed.includes('://') ? typed : `http://${typed}`
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (!url || !isSiteOrigin(url.origin)) throw new Error(`--url must be an https or localhost address, not '${typed}'`)
  if (!isLive && !/^((.+\.)?localhost|127\.0\.0\.1)$/.test(url.hostname))
    throw new Error('The sandbox reaches only this computer. Give --url a localhost address, or add --live')
  return url.href
}

function readPort(typed: string): number {
  if (!/^[1-9]\d{0,4}$/.test(typed) || Number(typed) > 0xffff) throw new Error(`'${typed}' is not a port`)
  return Number(typed)
}

export function readOptions() {
  try {
    const { values } = parseArgs({ options: FLAGS })
    const { wallet = 'keychain', live, url, 'node-port': port } = values
    if (!isWalletKind(wallet)) throw new Error(`There is no wallet '${wallet}'`)
    const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
    const headless = Boolean(values.headless) || !hasDisplay
    if (live && headless && !values.help) throw new Error('--live needs a window, so that you can scan its QR code')
    return {
      ...{ ...values, wallet, headless },
      desktopWallet: values.keeper ? 'keeper' : values['desktop-wallet'] ? 'keychain' : undefined,
      url: url === undefined ? undefined : readUrl(url, live),
      nodePort: port === undefined ? undefined : readPort(port),
    } as const
  } catch (error) {
    console.error(`${messageOf(error)}\n\n${USAGE}`)
    process.exit(2)
  }
}

export type Options = ReturnType<typeof readOptions>
