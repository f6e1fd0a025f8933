// Runs only on sites where the user has chosen the phone, so that nothing there is handed to a desktop wallet unasked.
import { PHONE_MARK } from '../messages/page.ts'

Object.defineProperty(window, Symbol.for(PHONE_MARK), { configurable: true })
