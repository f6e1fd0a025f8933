import { byId, element, post } from './shared.ts'

/** Gives each button the action named by its id, and lists what comes back. */
export function startDemo(isInstalled: boolean, actions: Record<string, () => unknown>): void {
  byId('missing').hidden = isInstalled
  for (const [action, run] of Object.entries(actions)) {
    const button = byId(action)
    button.disabled = !isInstalled
    button.onclick = async () => {
      const output = element('pre', 'Waiting…')
      const row = element('li', element('strong', button.textContent), output)
      row.dataset.action = action
      byId('results').prepend(row)
      const [ok, value] = await Promise.resolve(run()).then(
        (result) => [true, result ?? 'Done'],
        (error: object) => [false, error instanceof Error ? { ...error, message: error.message } : error],
      )
      output.textContent = JSON.stringify(value, null, 2)
      row.dataset.ok = JSON.stringify(ok)
    }
  }

  void post<boolean>('live').then((live) => {
    byId('live').hidden = !live
    byId('phone').hidden = live
    if (!live) return void (byId<HTMLIFrameElement>('screen').src = '/phone.html')
    document.querySelector('[data-sandbox-only]')?.remove()
    // The sample names belong to real people on the real chain.
    for (const field of document.querySelectorAll<HTMLInputElement>('#account, #to, #post')) field.value = ''
  })
}
