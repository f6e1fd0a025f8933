import { readFileSync } from 'node:fs'
import { formatValue } from '../../src/ui/shared/formats.ts'
import { reworded } from '../../src/ui/shared/rewording.ts'

/** A phrase as the popup writes it. It throws for a message that is missing or has a placeholder left over. */
export function inWords(phrase, language = 'en') {
  const { key, args = [] } = reworded(phrase)
  const { message } = JSON.parse(readFileSync(`public/_locales/${language}/messages.json`))[key]
  const written = args.map((arg) => (typeof arg === 'string' ? arg : formatValue(arg, language)))
  if (new Set(message.match(/\$\d/g)).size !== args.length)
    throw new Error(`${key} does not take ${args.length} arguments`)
  return message.replace(/\$(\d)/g, (_, number) => written[number - 1])
}

/** The source of a regular expression for a message, whatever fills its placeholders. */
export function patternOf(name, language = 'en') {
  const { message } = JSON.parse(readFileSync(`public/_locales/${language}/messages.json`))[name]
  return message
    .split(/\$\d/)
    .map((part) => part.replace(/[.*+?^${}()|[\]\\]/g, '\\$&'))
    .join('.+')
}
