// Sends the popup's own commands from a page of the extension, through any driver.
import type { Browser as ExtensionApi } from 'webextension-polyfill'
import type { Command, InputOf, OutputOf } from '../../messages/commands.ts'
import type { ToPopup } from '../../messages/popup.ts'

/** Exists in the extension's pages, where `ask` is evaluated. */
declare const chrome: ExtensionApi

type Answer = Extract<ToPopup, { type: 'answer' }>

export interface DrivenPage {
  evaluate(expression: string): Promise<unknown>
}

export interface SandboxAddresses {
  relay: { url: string }
  node: { url: string }
  images?: { proxyPort: number }
}

const ask = (message: object) =>
  new Promise<Answer>((resolve, reject) => {
    const port = chrome.runtime.connect()
    port.onDisconnect.addListener(() => reject(new Error('The background closed the port')))
    port.onMessage.addListener((received) => {
      const reply = received as ToPopup
      if (reply.type !== 'answer') return
      port.disconnect()
      resolve(reply)
    })
    port.postMessage(message)
  })

export async function sendCommand<Name extends Command>(page: DrivenPage, command: Name, input: InputOf<Name>) {
  const answer = (await page.evaluate(`(${String(ask)})(${JSON.stringify({ id: 1, command, input })})`)) as Answer
  if (answer.failure) throw new Error(`${command} failed: ${JSON.stringify(answer.failure)}`)
  return answer.value as OutputOf<Name>
}

/** It then agrees for the user, since nothing can leave this computer. */
export async function pointAtSandbox(page: DrivenPage, { relay, node }: SandboxAddresses): Promise<void> {
  await sendCommand(page, 'saveSettings', { relay: relay.url, nodes: [node.url], tokenNode: node.url })
  await sendCommand(page, 'agree', {})
}
