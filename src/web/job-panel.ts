import { element } from "../report/view/dom.js";
import { showReport } from "../report/view/page.js";
import type { Job, Outcome, Reply } from "./messages.js";

/** Runs one job at a time in a worker, and shows its progress and its outcome at the end of a view. */
export class JobPanel {
  private readonly phase = element("span", "");
  private readonly bar = element("progress", "");
  private readonly cancel = element("button", "", "Cancel");
  private readonly status = element("div", "card status", this.phase, this.bar, this.cancel);
  private readonly failure = element("p", "verdict bad failure");
  private readonly downloads = element("div", "buttons downloads");
  private readonly result = element("div", "result");
  /** Kept between jobs, since its code is then compiled already. */
  private worker: Worker | undefined;
  private clear = (): void => {};

  constructor(private readonly view: HTMLElement) {
    this.status.role = "status";
    this.failure.role = "alert";
    this.failure.hidden = true;
    this.cancel.onclick = () => this.stop();
    this.setBusy(false);
    view.append(this.status, this.failure, this.downloads, this.result);
  }

  /** Cancels the job before it. */
  start(job: Job): void {
    this.stop();
    this.failure.hidden = true;
    this.setBusy(true);
    this.hear({ kind: "progress", phase: "starting", fraction: 0 });
    this.worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.hear(data);
    this.worker.onerror = ({ message }) =>
      this.fail(`The worker stopped: ${message || "its script could not be loaded"}.`);
    this.worker.postMessage(job);
  }

  /** Shows the message in place of any result. */
  fail(message: string): void {
    this.stop();
    this.clear();
    this.failure.textContent = message;
    this.failure.hidden = false;
  }

  private stop(): void {
    if (this.status.hidden) return;
    this.worker?.terminate();
    this.worker = undefined;
    this.setBusy(false);
  }

  private setBusy(isBusy: boolean): void {
    this.status.hidden = !isBusy;
    this.view.ariaBusy = String(isBusy);
  }

  private hear(reply: Reply): void {
    this.setBusy(reply.kind === "progress");
    if (reply.kind === "failed") return this.fail(reply.message);
    if (reply.kind === "done") return this.show(reply.outcome);
    this.phase.textContent = reply.phase;
    this.bar.value = reply.fraction;
  }

  private show({ report, downloads }: Outcome): void {
    this.clear();
    const links = downloads.map((file) =>
      Object.assign(element("a", "download", `↓ ${file.name}`), {
        href: URL.createObjectURL(file),
        download: file.name,
      }),
    );
    this.downloads.append(...links);
    const removeReport = showReport(this.result, report);
    this.clear = () => {
      removeReport();
      for (const { href } of links) URL.revokeObjectURL(href);
      this.downloads.replaceChildren();
      this.clear = () => {};
    };
  }
}

/** The page's element with this id, which index.html gives this type. */
export function byId<Type extends HTMLElement>(id: string, type: new () => Type): Type {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new TypeError(`index.html has no ${type.name} with the id "${id}".`);
}
