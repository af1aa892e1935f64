import { byId } from "./dom";
import type { FromWorker, Reply, Request, ToWorker } from "./protocol";

/** The text of the worker's script, which web/assemble fills in. */
declare const WORKER_SOURCE: string;

/** The page's end of the worker. A worker that has crashed is replaced at the next request. */
export class Solver {
  private worker: Worker | undefined;
  private opening: ToWorker | undefined;

  constructor(
    private readonly onReply: (reply: Reply, data: Uint8Array<ArrayBuffer>) => void,
    private readonly onCrash: (cause: string) => void,
  ) {
    this.worker = this.start();
  }

  open(name: string, data: Uint8Array): void {
    this.opening = { request: { id: 0, open: name }, data };
    this.worker?.postMessage(this.opening);
  }

  send(request: Request): void {
    this.worker ??= this.start();
    this.worker.postMessage({ request, data: new Uint8Array() } satisfies ToWorker);
  }

  private start(): Worker {
    const worker = new Worker(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
    const crash = (cause: string) => {
      worker.terminate();
      this.worker = undefined;
      this.onCrash(cause);
    };
    worker.onerror = (event) => { crash(event.message || "the browser did not let it start"); };
    worker.onmessage = ({ data: message }: MessageEvent<FromWorker>) => {
      if ("crash" in message) {
        crash(message.crash);
      } else {
        this.onReply(message.reply, message.data);
      }
    };
    worker.postMessage({ program: byId("program").textContent } satisfies ToWorker);
    if (this.opening) {
      worker.postMessage(this.opening);
    }
    return worker;
  }
}
