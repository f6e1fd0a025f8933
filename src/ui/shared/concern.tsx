import { differenceFrom } from '../../hive/account-name.ts'
import type { Phrase } from '../../messages/popup.ts'
import { formatArgument, type MessageName, phrase, t } from './text.ts'

function MarkedName({ name, other }: { name: string; other: string }) {
  const [before, different, after] = differenceFrom(name, other).map((part) => formatArgument(part))
  return (
    <code class="look-alike">
      @{before}
      {different && <mark>{different}</mark>}
      {after}
    </code>
  )
}

/** A warning about a receiver. For a look-alike, whose first two arguments are the names, it marks the letters that differ. */
export function Concern(line: Phrase) {
  const { key, args = [] } = line
  const [given, meant] = args
  if (!key.startsWith('concernLike') || typeof given !== 'string' || typeof meant !== 'string')
    return <>{phrase(line)}</>
  const names = { '@{0}': { name: given, other: meant }, '@{1}': { name: meant, other: given } }
  const pieces = t(key as MessageName, '{0}', '{1}', ...args.slice(2).map((arg) => formatArgument(arg))).split(
    /(@\{[01]\})/,
  )
  return <>{pieces.map((piece) => (piece === '@{0}' || piece === '@{1}' ? <MarkedName {...names[piece]} /> : piece))}</>
}
