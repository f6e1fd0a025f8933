// How a server asks nodes. All its calls share one limit for each node, and share the answers that are fresh.
// Nothing here runs by itself: whoever waits drives it, so it also works where a host ends a request's timers with the request.
import { type NodeReply, type Query, queryNode } from '../hive/nodes/client.ts'

/** A stock node allows an address 600 requests a minute. Together these stay under that, and histories under 60. */
const ALLOWANCES = {
  history: { burst: 9, eachMs: 1200 },
  logins: { burst: 40, eachMs: 300 },
  other: { burst: 40, eachMs: 250 },
}
/** A read that would have to queue for longer is not made. Its caller asks again. */
const LONGEST_QUEUE_MS = 10_000
/** How long the other nodes get, once enough have said that something is not there. */
const STRAGGLER_MS = 500
const BACK_OFF_MS = 30_000
/** Longer than a read can take, with its queueing. */
const ABANDONED_MS = 20_000

const refills = new Map<string, number>()
const backOffs = new Map<string, number>()
const answeredAt = new Map<string, number>()

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))

/** Makes a read when its turn has come. Undefined if that gives no answer. */
export async function inTurn<Answer>(
  url: string,
  kind: keyof typeof ALLOWANCES,
  read: () => Promise<NodeReply<Answer>>,
): Promise<Answer | undefined> {
  const isBackedOff = () => (backOffs.get(url) ?? 0) > performance.now()
  if (isBackedOff()) return undefined
  const [{ burst, eachMs }, key] = [ALLOWANCES[kind], `${kind} ${url}`]
  const refill = Math.max(refills.get(key) ?? 0, performance.now()) + eachMs
  const queueMs = refill - burst * eachMs - performance.now()
  if (queueMs > LONGEST_QUEUE_MS) return undefined
  refills.set(key, refill)
  if (queueMs > 0) await sleep(queueMs)
  const reply = isBackedOff() ? undefined : await read()
  if (reply && 'fault' in reply && reply.fault === 'limited') backOffs.set(url, performance.now() + BACK_OFF_MS)
  if (!reply || 'fault' in reply) return undefined
  answeredAt.set(url, performance.now())
  return reply.answer
}

const underWay = new Map<string, { result: Promise<unknown>; until: number }>()

/** Callers that want the same at the same time get one result. It is kept for `freshMs` after it has come. */
export function shared<Result>(
  key: string,
  work: () => Promise<Result>,
  freshMs: (result: Result) => number = () => 0,
): Promise<Result> {
  const known = underWay.get(key)
  if (known && known.until > performance.now()) return known.result as Promise<Result>
  for (const [other, { until }] of underWay) if (until <= performance.now()) underWay.delete(other)
  const entry = { result: work(), until: performance.now() + ABANDONED_MS }
  underWay.set(key, entry)
  return entry.result.then((result) => ((entry.until = performance.now() + freshMs(result)), result))
}

/** Undefined if the node gives no answer. */
export const ask = <Answer>(url: string, query: Query<Answer>) =>
  shared(JSON.stringify([url, query.method, query.params]), () => inTurn(url, 'other', () => queryNode(url, query, {})))

/** One node under two spellings must not agree with itself. */
export function distinctNodes(nodes: readonly string[]): string[] {
  if (nodes.length === 0 || !nodes.every((url) => URL.canParse(url)))
    throw new TypeError('nodes must be a list of addresses')
  return [...new Set(nodes.map((url) => new URL(url).href))]
}

/** No answer carries proof, so two nodes must agree where there are two. */
export const quorumOf = (urls: string[]) => Math.min(2, urls.length)

/** Enough of them are answering, and only our own limit keeps a read waiting. That is no fault of theirs. */
export function areBusy(urls: string[]): boolean {
  const [{ burst, eachMs }, now] = [ALLOWANCES.other, performance.now()]
  const isBusy = (url: string) =>
    (refills.get(`other ${url}`) ?? 0) > now + (burst - 1) * eachMs &&
    now - (answeredAt.get(url) ?? -Infinity) < LONGEST_QUEUE_MS
  return urls.filter(isBusy).length >= quorumOf(urls)
}

/**
 * Asks all nodes at once, and gives the first answer that enough of them share. An answer for which `keyOf` gives null
 * means "not there yet", and holds only if no other wins. It is undefined when too few nodes answer.
 */
export function agreed<Answer>(
  urls: string[],
  read: (url: string) => Promise<Answer | undefined>,
  keyOf: (answer: Answer) => string | null,
) {
  return new Promise<{ answers: Answer[]; isAgreed: boolean } | undefined>((resolve, reject) => {
    const answers: Answer[] = []
    let timer: ReturnType<typeof setTimeout> | undefined
    const settle = () =>
      resolve(answers.length >= quorumOf(urls) ? { answers: [...answers], isAgreed: false } : undefined)
    const reading = urls.map(async (url) => {
      const answer = await read(url)
      if (answer === undefined) return
      answers.push(answer)
      const [key, needed] = [keyOf(answer), quorumOf(urls)]
      const alike = answers.filter((other) => keyOf(other) === key)
      if (key !== null && alike.length >= needed) resolve({ answers: alike, isAgreed: true })
      // A node that hangs must not hold up those that agree that it is not there yet.
      else if (alike.length >= needed) timer ??= setTimeout(settle, STRAGGLER_MS)
    })
    void Promise.all(reading)
      .then(settle, reject)
      .finally(() => clearTimeout(timer))
  })
}
