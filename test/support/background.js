/** Watches and stops the extension's background from outside, as the browser itself would. Firefox needs `inBrowserUi`. */
export async function backgroundOf(browser, name, id, inBrowserUi) {
  if (name === 'chrome') {
    const cdp = await browser.target().createCDPSession()
    const worker = async () =>
      (await cdp.send('Target.getTargets')).targetInfos.find(
        ({ type, url }) => type === 'service_worker' && url.includes(id),
      )
    return {
      isRunning: async () => (await worker()) !== undefined,
      isDebugged: async () => (await worker())?.attached,
      async kill() {
        const target = await worker()
        if (target) await cdp.send('Target.closeTarget', { targetId: target.targetId })
      },
      /** Attached only for the moment, since a debugger keeps a worker alive. */
      async inspect(use) {
        const { sessionId } = await cdp.send('Target.attachToTarget', {
          targetId: (await worker()).targetId,
          flatten: true,
        })
        return use(cdp.connection().session(sessionId)).finally(() =>
          cdp.send('Target.detachFromTarget', { sessionId }),
        )
      },
      async evaluate(expression) {
        const options = { expression, awaitPromise: true, returnByValue: true }
        const { result, exceptionDetails } = await this.inspect((session) => session.send('Runtime.evaluate', options))
        if (exceptionDetails) throw new Error(result.description)
        return result.value
      },
    }
  }

  const extension = `WebExtensionPolicy.getByID('${id}').extension`
  return {
    isRunning: async () => (await inBrowserUi(`${extension}.backgroundState`)) !== 'stopped',
    kill: () =>
      inBrowserUi(`${extension}.terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true })`),
    inBrowserUi,
  }
}
