// Runs only while Keychain support is off. Browsers do not promise whether before or after the page script.
import { KEYCHAIN_MARK } from '../messages/page.ts'

const mark = Symbol.for(KEYCHAIN_MARK)
const page = window as { hive_keychain?: object }

if (page.hive_keychain && mark in page.hive_keychain) delete page.hive_keychain
Object.defineProperty(window, mark, {})
