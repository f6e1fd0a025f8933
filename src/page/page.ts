import { isServedFrame } from '../messages/page.ts'
import { takeKeychainName } from './desktop.ts'
import { hiveauth } from './hiveauth.ts'

const page = window as { hiveauth?: unknown }

// This runs again in open pages after an update. The objects that the page already holds keep working.
if (!page.hiveauth && isServedFrame()) {
  page.hiveauth = hiveauth
  takeKeychainName()
}
