// The build declares this as `var hive`. Keeper takes Keychain's name only if that is free.
import { KEYCHAIN_METHODS } from '../../messages/keychain-methods.ts'
import { createWallet } from './wallet.ts'

const wallet = createWallet(
  'hive',
  KEYCHAIN_METHODS.filter((name) => name !== 'Swap'),
)
const page = window as { hive_keychain?: object }
page.hive_keychain ??= wallet

export default Object.assign(wallet, {
  isKeeper: true,
  providers: [{ name: 'Stand-in Keeper', rdns: 'invalid.stand-in', provider: wallet }],
})
