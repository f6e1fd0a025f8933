// Taken before the page's first script runs. A page may later replace or extend anything, so the other files here use
// only these, and no method of an array, a promise or a collection.
export const { apply } = Reflect
export const { keys, hasOwn, defineProperty, getPrototypeOf, setPrototypeOf } = Object
export const { parse, stringify } = JSON
export const { isArray } = Array
export const { Promise, Error, CustomEvent, queueMicrotask, setInterval, clearInterval, performance, structuredClone } =
  window
export const { addEventListener, removeEventListener, dispatchEvent } = EventTarget.prototype

const { getOwnPropertyDescriptor } = Object
const { exec } = RegExp.prototype

export const matches = (pattern: RegExp, text: string) => apply(exec, pattern, [text]) !== null

/** An object that inherits nothing. */
export const bare = <Fields extends object>(fields: Fields) => setPrototypeOf(fields, null) as Fields

/** Assignment would run a setter on the prototype, or fail if that is frozen. */
export const define = (target: object, name: string, value: unknown, enumerable = true) =>
  defineProperty(target, name, bare({ value, enumerable, writable: true, configurable: true }))

export function getter<Value>(prototype: object, name: string) {
  const read = getOwnPropertyDescriptor(prototype, name)?.get as () => Value
  return (target: unknown) => apply<unknown, [], Value>(read, target, [])
}
