export * from './claims.ts'
export * from './logins.ts'
export * from './nonces.ts'
export * from './payments.ts'
