import { render } from 'preact'
import { useLayoutEffect, useReducer, useState } from 'preact/hooks'
import { CHECK_ORIGIN } from '../../messages/origins.ts'
import type { Card, View } from '../../messages/popup.ts'
import { Agreement } from '../shared/agreement.tsx'
import { followView } from '../shared/background.ts'
import { ignoreDoubleClicks } from '../shared/double-clicks.ts'
import { keepFocus } from '../shared/focus.ts'
import { Pairing } from '../shared/pairing.tsx'
import { RequestCard } from '../shared/request-card.tsx'
import { type MessageName, t } from '../shared/text.ts'
import { Ending, Results } from './results.tsx'
import { type Guide, type Run, STEP_NAMES, type StepName } from './run.ts'
import { type Sequence, startSequence } from './sequence.ts'
import { Start } from './start.tsx'
import './check.css'

type Choice = Parameters<Guide['choose']>[0][number]

/** The step that is being taken. */
interface Now {
  step: StepName
  instruction: MessageName
  choices?: [Choice, () => void][]
}

/** Keychain Mobile has no button that says so. */
const instructionFor = (step: StepName, { said }: Run): MessageName =>
  step === 'refuse' && said === 'keychain' ? 'checkDo_refuseInKeychain' : `checkDo_${step}`

function CurrentStep({ step, instruction, choices = [], stop, cards }: Now & { cards: Card[]; stop(): void }) {
  return (
    <section class="card" id="now" data-step={step}>
      <div aria-live="polite">
        <p class="minor">{t('checkProgress', String(STEP_NAMES.indexOf(step) + 1), String(STEP_NAMES.length))}</p>
        <h2>{t(`checkStep_${step}`)}</h2>
        <p class="instruction">{t(instruction)}</p>
      </div>
      {cards.map((card) =>
        card.isLogin ? <Pairing key={card.id} {...card} /> : <RequestCard key={card.id} card={card} />,
      )}
      <div class="actions">
        {choices.map(([choice, pick]) => (
          <button key={choice} name={choice} class={choice === 'send' ? 'primary' : undefined} onClick={pick}>
            {t(`checkChoice_${choice}`)}
          </button>
        ))}
        <button key="stop" class="quiet" onClick={stop}>
          {t('checkStop')}
        </button>
      </div>
    </section>
  )
}

function Check({ view }: { view?: View }) {
  const cards = view?.cards.filter(({ origin }) => origin === CHECK_ORIGIN) ?? []
  const [started, setStarted] = useState<{ run: Run; sequence: Sequence; endTurn(): void }>()
  const [now, setNow] = useState<Now | 'over'>()
  const [, refresh] = useReducer<number, void>((count) => count + 1, 0)
  const current = now === 'over' ? undefined : now
  const change = (changes: Partial<Now>) =>
    setNow((before) => (typeof before === 'object' ? { ...before, ...changes } : before))

  useLayoutEffect(() => scrollTo(0, 0), [current?.step])

  function start(run: Run, endTurn: () => void): void {
    const sequence = startSequence(run, {
      refresh,
      show: (step) => setNow(step ? { step, instruction: instructionFor(step, run) } : 'over'),
      say: (instruction) => change({ instruction }),
      choose: (choices) =>
        new Promise((resolve) =>
          change({
            choices: choices.map((choice) => [choice, () => (change({ choices: undefined }), resolve(choice))]),
          }),
        ),
    })
    setStarted({ run, sequence, endTurn })
  }

  function restart(): void {
    started?.sequence.close()
    started?.endTurn()
    setStarted(undefined)
    setNow(undefined)
  }

  // Not while the phone has a request, which would then be answered for no step.
  const onAgain = now === 'over' || current?.choices ? started?.sequence.again : undefined
  return (
    <main>
      <h1>{t('checkTitle')}</h1>
      {view?.awaitsAgreement ? <Agreement {...view} /> : !started && <Start onStart={start} />}
      {started && current && <CurrentStep {...current} cards={cards} stop={() => void started.sequence.stop()} />}
      {started && now === 'over' && <Ending run={started.run} onRestart={restart} />}
      {started && <Results run={started.run} isOver={now === 'over'} onAgain={onAgain} />}
    </main>
  )
}

keepFocus()
ignoreDoubleClicks()
document.documentElement.lang = t('language')
followView((view) => render(<Check view={view} />, document.body))
