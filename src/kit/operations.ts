import type { BodyOf, OperationName } from '../hive/operations/shapes.ts'
import type { EmptyIfMissing } from '../hive/operations/struct.ts'

export type { OperationName }

type OptionalIn<Body> = {
  [Field in keyof Body]-?: Field extends EmptyIfMissing ? Field : undefined extends Body[Field] ? Field : never
}[keyof Body]

type WithOptionalFields<Body> = Omit<Body, OptionalIn<Body>> & Partial<Pick<Body, OptionalIn<Body>>>

/**
 * Every operation that can be broadcast, with its fields. A wrong name or a missing field does not compile.
 * `HiveOperation<'transfer'>` is one of them.
 */
export type HiveOperation<Name extends OperationName = OperationName> = {
  [One in Name]: [name: One, body: WithOptionalFields<BodyOf<One>>]
}[Name]
