import { render } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { CHECK_ORIGIN } from '../../messages/origins.ts'
import type { Card } from '../../messages/popup.ts'
import { followView } from '../shared/background.ts'
import { StageLine } from '../shared/card-parts.tsx'
import { keepFocus } from '../shared/focus.ts'
import { useFeedback } from '../shared/hooks.tsx'
import { Warnings } from '../shared/parts.tsx'
import { QrCode } from '../shared/qr-code.tsx'
import { RequestCard } from '../shared/request-card.tsx'
import { type MessageName, t } from '../shared/text.ts'
import { Ending, Results } from './results.tsx'
import { type Guide, type Run, STEP_NAMES, type StepName } from './run.ts'
import { runSteps } from './sequence.ts'
import { Start } from './start.tsx'
import './check.css'

type Choice = Parameters<Guide['choose']>[0][number]

/** The step that is being taken. */
interface Now {
  step: StepName
  instruction: MessageName
  choices?: [Choice, () => void][]
  stop(): void
}

function Pairing(card: Card) {
  const { feedback, copy } = useFeedback()
  const { link } = card
  return (
    <>
      <Warnings phrases={card.warnings} />
      <StageLine {...card} />
      {link && <QrCode link={link} />}
      {link && (
        <div class="actions">
          <button onClick={() => copy(link)}>{t('copyLink')}</button>
        </div>
      )}
      {feedback}
    </>
  )
}

function CurrentStep({ step, instruction, choices = [], stop, cards }: Now & { cards: Card[] }) {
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

function Check({ cards }: { cards: Card[] }) {
  const [run, setRun] = useState<Run>()
  const [now, setNow] = useState<Now>()
  const [isOver, setOver] = useState(false)
  const change = (changes: Partial<Now>) => setNow((before) => before && { ...before, ...changes })

  useLayoutEffect(() => scrollTo(0, 0), [now?.step])

  async function start(run: Run): Promise<void> {
    const { promise: stopped, resolve: stop } = Promise.withResolvers<void>()
    setRun(run)
    setOver(false)
    await runSteps(run, {
      stopped,
      show: (step) => setNow({ step, instruction: `checkDo_${step}`, stop }),
      say: (instruction) => change({ instruction }),
      choose: (choices) =>
        new Promise((resolve) =>
          change({
            choices: choices.map((choice) => [choice, () => (change({ choices: undefined }), resolve(choice))]),
          }),
        ),
    })
    setNow(undefined)
    setOver(true)
  }

  return (
    <main>
      <h1>{t('checkTitle')}</h1>
      {!run && <Start onStart={(run) => void start(run)} />}
      {now && <CurrentStep {...now} cards={cards} />}
      {run && isOver && <Ending run={run} onRestart={() => setRun(undefined)} />}
      {run && <Results run={run} isOver={isOver} />}
    </main>
  )
}

keepFocus()
document.documentElement.lang = t('language')
followView((view) =>
  render(<Check cards={view?.cards.filter(({ origin }) => origin === CHECK_ORIGIN) ?? []} />, document.body),
)
