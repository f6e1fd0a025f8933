// What may be said of a frame in a report: its fields' names, order and types, and nothing that they hold.
import { tryJson } from '../../messages/input.ts'

const MOST_DEPTH = 4
const MOST_FIELDS = 20
const COMMAND = /^(connected|error|(auth|challenge|sign|attach)_(wait|ack|nack|err))$/

/** The other side names the fields, so a name could itself be a key, an id or the account. */
const safeName = (name: string, account: string) =>
  /^[a-zA-Z_]{1,20}$/.test(name) && !name.toLowerCase().includes(account) ? name : '?'

/** `plain` is the frame's `data`, decrypted. */
export function shapeOf(text: string, plain: string | undefined, account: string): string {
  function describe(value: unknown, depth: number): string {
    if (typeof value !== 'object' || !value) return value === null ? 'null' : typeof value
    if (depth > MOST_DEPTH) return '…'
    if (Array.isArray(value)) return `[${value.length > 0 ? describe(value[0], depth + 1) : ''}]`
    const fields = Object.entries(value)
      .slice(0, MOST_FIELDS)
      .map(([name, field]) => {
        if (depth === 0 && name === 'cmd' && typeof field === 'string' && COMMAND.test(field)) return `cmd: ${field}`
        const isSealed = depth === 0 && name === 'data' && plain !== undefined
        return `${safeName(name, account)}: ${isSealed ? `encrypted ${describe(tryJson(plain ?? '') ?? plain, 1)}` : describe(field, depth + 1)}`
      })
    return `{${fields.join(', ')}}`
  }
  return describe(tryJson(text), 0)
}
