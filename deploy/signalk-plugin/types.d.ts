/** What the plugin uses of the Signal K server. */
interface App {
  /** The App Store's registry loads the plugin without these. */
  config?: { settings?: { port?: number; ssl?: boolean; sslport?: number; pipedProviders?: Provider[] } }
  securityStrategy?: { isDummy(): boolean }
  isNmea2000OutAvailable?: boolean
  subscriptionmanager: {
    subscribe(what: object, ends: (() => void)[], failed: (error: unknown) => void, heard: (delta: any) => void): void
  }
  getDataDirPath(): string
  getProviderStatus(): { id: string; type: string; timeStamp: string }[]
  getSelfPath(path: string): any
  handleMessage(id: string, delta: object): void
  registerPutHandler(context: string, path: string, handler: (context: string, path: string, value: unknown) => object): void
  setPluginStatus(text: string): void
  setPluginError(text: string): void
  error(text: string): void
  on(event: string, listener: (message: any) => void): void
  emit(event: string, message: string): void
}

interface Provider {
  id: string
  enabled?: boolean
  pipeElements?: { options?: { type?: string; subOptions?: ConnectionOptions } }[]
}

interface ConnectionOptions {
  type: string
  createDevice?: boolean
  transmitPGNs?: number[]
}

interface Options {
  join?: boolean
  url?: string
  python?: string
}

/** Something that an owner should mend. */
interface Trouble {
  message: string
  fix: string
}

type WebRequest = import('node:http').IncomingMessage & {
  body: any
  params: Record<string, string>
  skPrincipal?: { identifier: string }
  cookies?: Record<string, string>
}
type WebResponse = import('node:http').ServerResponse
type Route = (path: string, handler: (request: WebRequest, response: WebResponse) => void) => void

interface Window {
  throughTheServer(route: string, body: object | null, done: (code: number, answer: any) => void, timeoutMs: number): void
}
