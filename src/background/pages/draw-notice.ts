import type { Notice } from '../../messages/notice.ts'
import { browser } from '../browser.ts'
import type { PageCaller } from '../senders.ts'
import type { Post } from './post.ts'

export type DrawNotice = typeof drawNotice

const loading = new WeakMap<Post, Promise<unknown>>()

/** With no notice it removes the one that is there. The port belongs to one document, so the text cannot reach the tab's next. */
export function drawNotice({ tabId, frameId = 0 }: PageCaller, post: Post, notice?: Notice): void {
  if (tabId === undefined) return
  const load = () =>
    browser.scripting.executeScript({
      target: { tabId, frameIds: [frameId] },
      files: ['notice.js'],
      injectImmediately: true,
    })
  const loaded = loading.get(post) ?? load()
  loading.set(post, loaded)
  loaded.then(
    () => post({ type: 'notice', notice }),
    () => loading.delete(post),
  )
}
