import { bufferBytes } from '../hive/challenge.ts'
import { type Profile, refuse } from './profile.ts'

export const signsTextOnly = refuse(
  'cannotSignBytes',
  (task) => task.type === 'challenge' && task.bytesOnly && bufferBytes(task.challenge),
)

export const SERVICE_WALLET: Profile = { queue: 'none', pauseMs: 0, precautions: [signsTextOnly], doubts: {} }
