import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:https'
import { listen } from '../../src/sandbox/http.ts'

/** A blank dApp under a strict CSP. Its first script notes what it found. */
function serve(scripts) {
  return (request, response) => {
    const script = scripts[request.url]
    if (script) return response.writeHead(200, { 'content-type': 'text/javascript' }).end(script)
    if (request.url === '/strict') {
      const csp = "default-src 'none'; require-trusted-types-for 'script'"
      response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': csp })
      return response.end(
        '<!doctype html><h1>A post</h1><button>Vote</button><p><textarea></textarea></p><dialog><input></dialog>',
      )
    }
    // Its first script keeps the object and votes.
    const early = `window.kept = hive_keychain; window.early = new Promise((done) => kept.requestVote('alice', 'p', 'bob', 1, done))`
    const slow = request.url === '/slow' ? `${early}; for (const end = Date.now() + 11_000; Date.now() < end; );` : ''
    const opaque = request.url === '/opaque' ? '; sandbox allow-scripts' : ''
    response.writeHead(200, {
      'content-type': 'text/html',
      'content-security-policy': `script-src 'self' 'nonce-a'${opaque}`,
    })
    response.end(
      `<!doctype html><script nonce="a">window.atStart = [typeof hiveauth, typeof hive_keychain]; ${request.url === '/early' ? early : slow}</script><button>Go</button>`,
    )
  }
}

export const startSite = (scripts = {}) => listen(serve(scripts))

export async function startSecureSite() {
  const args = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout - -out -'.split(' ')
  const pem = execFileSync('openssl', args, { stdio: ['ignore', 'pipe', 'ignore'] })
  const server = createServer({ key: pem, cert: pem }, serve({}))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return { port: server.address().port, close: () => server.close().closeAllConnections?.() }
}
