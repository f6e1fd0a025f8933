import { isServedFrame, KEYCHAIN_MARK } from '../messages/page.ts'
import { hiveauth } from './hiveauth.ts'
import { createKeychain } from './keychain.ts'

const page = window as { hiveauth?: unknown; hive_keychain?: unknown }

// This runs again in open pages after an update. The objects that the page already holds keep working.
if (!page.hiveauth && isServedFrame()) {
  page.hiveauth = hiveauth
  // A plain writable property: the real Keychain, which loads later, replaces it and so wins.
  if (!(Symbol.for(KEYCHAIN_MARK) in window)) page.hive_keychain ??= createKeychain()
}
