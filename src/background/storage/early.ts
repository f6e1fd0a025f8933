// The background's first import, so that the browser opens the database while the rest of the script runs.
import { createStorage } from './database.ts'

export const emptied = new EventTarget()
export const storage = createStorage(() => emptied.dispatchEvent(new Event('emptied')))

storage.prepare()
