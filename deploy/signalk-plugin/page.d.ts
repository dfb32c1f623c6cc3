/** What the helm page's scripts share, for those that are type-checked. */
interface Offer {
  label: string
  action: string
  body: { zone?: string; job?: string; switched_off?: string[] }
  confirm?: object
}

interface Answer {
  error?: string
  link?: { label: string; href: string }
}

interface BeforeAJob {
  heading: string
  detail: string
  ready: boolean
  where: string
  buttons: Offer[]
}

interface Job {
  id: string
  title: string
  detail: string
  own: Offer
  other: Offer
}

interface OwnJob {
  id: string
  zone: string
  phase: 'sent' | 'failed' | 'up' | 'ending'
  /** When it entered that phase. */
  at: number
  /** This screen has had another job at the same time. */
  shared: boolean
}

interface LogEntry {
  kind: string
  heading: string
  summary: string
  details: string
}

interface LogPage {
  entries: LogEntry[]
  has_older: boolean
}

interface HelmStatus {
  summary: string
  notifications: { state: string; sounding: boolean; occurrence: string }[]
  before_a_job: BeforeAJob | null
  jobs?: Job[]
  job?: { title: string; buttons: Offer[] } | null
}

declare const page: {
  /** The last that was heard, even once the monitor is lost. */
  status: HelmStatus | null
  online: boolean
  someoneAtRisk: boolean
  /** When the status was asked for. */
  askedAt: number
  onPress(action: string, body: Offer['body'], mayWork: boolean): void
  ownJobs: {
    all(): OwnJob[]
    name(): string
    start(id: string, zone: string, who: string): void
    answered(id: string, isStarted: boolean): void
    forget(id: string): void
    /** Takes the ids that the monitor has, and gives a job that it should have and has not. */
    follow(listed: string[]): OwnJob | undefined
  }
  /** This screen's job did not start, or was ended elsewhere. */
  jobIsMissing?: boolean
  listeners: (() => void)[]
  speaker: { audio(): AudioContext | null; works(): boolean; play(hertz: number, rhythm: number[]): void }
  showDialog(id: string, isOpen: boolean): void
  askForPin(prompt: string, accepted: () => void, cancelled: () => void): void
  cancelDialog(id: string): void
  link(to: { label: string; href: string }): HTMLElement
  byId(id: string): HTMLElement
  element(tag: string, className: string, text?: string): HTMLElement
  changed(id: string, data: unknown): boolean
  list<Item>(id: string, title: string, items: Item[], makeRow: (item: Item) => HTMLElement): void
  row(className: string, title: string, detail: string, end?: HTMLElement): HTMLElement
  offered(offer: Offer): HTMLElement
  act(action: string, body: object, done?: (code: number, answer: Answer) => boolean): void
  quietHere(answer: 'silence' | 'acknowledge', occurrences: string[] | null): void
}

interface Window {
  /** Set when the Signal K server serves the page. */
  signalkServer?: { routes: string; logIn: { label: string; href: string } }
  webkitAudioContext?: typeof AudioContext
}

interface Navigator {
  audioSession?: { type: string }
}
