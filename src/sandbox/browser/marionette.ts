import { once } from 'node:events'
import { connect } from 'node:net'

type Reply = [kind: 1, id: number, error: { error: string; message: string } | null, result: unknown]

export interface Marionette {
  send<Result = unknown>(command: string, parameters?: object): Promise<Result>
  close(): void
}

/** Firefox's own line for WebDriver, which geckodriver uses. Each message is JSON, after its length and a colon. */
export async function connectMarionette(port: number): Promise<Marionette> {
  const socket = connect(port, '127.0.0.1').setNoDelay()
  const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>()
  let [unread, count] = [Buffer.alloc(0), 0]

  socket.on('data', (chunk: Buffer) => {
    unread = Buffer.concat([unread, chunk])
    for (let colon; (colon = unread.indexOf(':')) > 0;) {
      const end = colon + 1 + Number(unread.subarray(0, colon).toString())
      if (unread.length < end) return
      const message: unknown = JSON.parse(unread.subarray(colon + 1, end).toString())
      unread = unread.subarray(end)
      // The greeting is the one message that is no reply.
      if (!Array.isArray(message)) continue
      const [, id, error, result] = message as Reply
      if (error) waiting.get(id)?.reject(new Error(`${error.error}: ${error.message}`))
      else waiting.get(id)?.resolve(result as never)
      waiting.delete(id)
    }
  })
  const gone = () => new Error('Firefox has closed its connection')
  socket.on('close', () => waiting.forEach(({ reject }) => reject(gone())))
  await once(socket, 'data')
  socket.on('error', () => socket.destroy())

  return {
    send: (command, parameters = {}) =>
      new Promise((resolve, reject) => {
        if (socket.destroyed) return reject(gone())
        const json = JSON.stringify([0, ++count, command, parameters])
        waiting.set(count, { resolve, reject })
        socket.write(`${Buffer.byteLength(json)}:${json}`)
      }),
    close: () => void socket.destroy(),
  }
}
