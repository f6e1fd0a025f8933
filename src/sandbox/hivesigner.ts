import type { ServerResponse } from 'node:http'
import { HIVESIGNER } from '../messages/origins.ts'

export const HIVESIGNER_HOST = new URL(HIVESIGNER).host

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8" />
<meta name="color-scheme" content="light dark" />
<title>Stand-in for Hivesigner</title>
<body style="font: 16px/1.5 system-ui; margin: 3rem">
<h1>Stand-in for Hivesigner</h1>
<p>The real page would now ask for a private key. The offer to sign with your phone is in the corner.</p>`

/** One page for every address. The extension reads only the address. */
export const serveHivesigner = (response: ServerResponse) =>
  void response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE)
