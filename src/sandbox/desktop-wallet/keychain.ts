// The build declares this as `var hive_keychain`, which replaces whatever has that name.
import { KEYCHAIN_METHODS } from '../../messages/keychain-methods.ts'
import { createWallet } from './wallet.ts'

export default createWallet('hive_keychain', [...KEYCHAIN_METHODS, 'VscTransfer'])
