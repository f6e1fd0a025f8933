import type { Request, State } from '../state.ts'

/** The user has paid it before, or has logged in as it. */
export const isKnown = ({ meta }: State, name: string) =>
  Boolean(meta.paid?.includes(name) || meta.accounts?.includes(name))

export const isOwn = ({ meta }: State, { account }: Request, name: string) =>
  name === account || Boolean(meta.accounts?.includes(name))
