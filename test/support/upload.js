/** Runs in a page. Uploads `size` bytes as Keychain sites do, and gives the file's checksum with the host's reply. */
export async function uploadInPage({ account, size, host = 'images.hive.blog', by = 'fetch' }) {
  const bytes = new Uint8Array(size)
  for (let at = 0; at < size; at += 65536) crypto.getRandomValues(bytes.subarray(at, at + 65536))
  const message = `{"type":"Buffer","data":[${new TextEncoder().encode('ImageSigningChallenge').join()},${bytes.join()}]}`
  const started = performance.now()
  const reply = await new Promise((done) => window.hive_keychain.requestSignBuffer(account, message, 'Posting', done))
  const signingMs = performance.now() - started
  if (!reply.success) return { error: reply.error }
  const url = `https://${host}/${account}/${reply.result}`
  const body = new FormData()
  body.append('file', new Blob([bytes]), 'picture.png')
  let progress = 0
  const byXhr = () =>
    new Promise((resolve, reject) => {
      const request = Object.assign(new XMLHttpRequest(), { onerror: () => reject(new Error('The upload failed')) })
      request.onload = () => resolve(JSON.parse(request.response))
      request.upload.onprogress = ({ loaded }) => (progress = loaded)
      request.open('POST', url)
      request.send(body)
    })
  const uploaded =
    by === 'none' ? {} : await (by === 'xhr' ? byXhr() : (await fetch(url, { method: 'POST', body })).json())
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))
  const checksum = [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join('')
  return { ...uploaded, target: url, checksum, progress, signingMs, echoed: reply.data.message === message }
}
