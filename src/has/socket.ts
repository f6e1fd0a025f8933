import { type ConnectedFrame, parseFrame } from './frames.ts'

export interface Socket {
  send(text: string): void
  /** After this, no listener is called. */
  close(): void
}

export interface SocketListeners {
  message(data: unknown): void
  closed(): void
}

export function openSocket(url: string, listeners: SocketListeners): Socket {
  let socket: WebSocket | undefined
  try {
    socket = new WebSocket(url)
    socket.onmessage = (event) => listeners.message(event.data)
    socket.onclose = () => listeners.closed()
  } catch {
    // Browsers throw for a blocked port or scheme. Report it like any other failure to connect.
    queueMicrotask(() => listeners.closed())
  }
  return {
    send: (text) => socket?.send(text),
    close() {
      if (!socket) return
      socket.onmessage = socket.onclose = null
      socket.close()
    },
  }
}

/** Connects just long enough to hear the relay introduce itself. */
export function greetRelay(url: string, timeoutMs: number): Promise<ConnectedFrame | undefined> {
  return new Promise((resolve) => {
    const finish = (hello?: ConnectedFrame) => {
      clearTimeout(timer)
      socket.close()
      resolve(hello)
    }
    const timer = setTimeout(() => finish(), timeoutMs)
    const socket = openSocket(url, {
      closed: finish,
      message(data) {
        const frame = parseFrame(data)
        if (frame?.cmd === 'connected') finish(frame)
      },
    })
  })
}
