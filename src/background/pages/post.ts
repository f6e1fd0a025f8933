import type { ToContent } from '../../messages/page.ts'

/** Sends to one page. It is the same function for as long as that page's port is open, so it also stands for the page. */
export type Post = (message: ToContent) => void
