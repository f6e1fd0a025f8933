import { KEYCHAIN_MARK } from '../messages/page.ts'
import { hiveauth } from './hiveauth.ts'
import { createKeychain } from './keychain.ts'

const page = window as { hiveauth?: unknown; hive_keychain?: unknown }

// Firefox runs this again in open pages after an update. The objects that the page already holds keep working.
if (!page.hiveauth) {
  page.hiveauth = hiveauth
  // A plain writable property: the real Keychain, which loads later, replaces it and so wins.
  if (!(Symbol.for(KEYCHAIN_MARK) in window)) page.hive_keychain ??= createKeychain()
}
