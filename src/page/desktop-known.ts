// Runs only once a desktop wallet has been seen, so that a page knows to expect one without waking the background.
import { DESKTOP_MARK } from '../messages/page.ts'

Object.defineProperty(window, Symbol.for(DESKTOP_MARK), {})
