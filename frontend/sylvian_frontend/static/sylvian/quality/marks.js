// The marks. A change shows at once and is sent as an addition or a removal, one at a time. The
// server answers with the marks as they then are, other people's included.

export class Marks extends EventTarget {
  channels = new Set();
  stretches = []; // spans or epochs: { from, to, places }
  state = ""; // saving, saved or failed
  problem = "";
  #saved;
  #unsent = [];
  #undoings = [];
  #turn = Promise.resolve();

  constructor(data) {
    super();
    this.url = data.urls.marks;
    this.epochLength = data.epoch_samples / data.sfreq;
    this.#saved = data.marks;
    this.#show();
    addEventListener("beforeunload", (event) => this.#unsent.length && event.preventDefault());
    addEventListener("focus", () => this.#inTurn(() => this.#ask().then(() => this.#show(), () => {})));
  }

  get canUndo() {
    return this.#undoings.length > 0;
  }

  toggleChannel(name) {
    return this.change({ [this.channels.has(name) ? "remove" : "add"]: { channels: [name] } });
  }

  // The span between two times, or every epoch that it touches.
  markTime(...times) {
    const [from, to] = [Math.min(...times), Math.max(...times)];
    if (!this.epochLength) return this.change({ add: { spans: [{ onset: from, duration: to - from }] } });
    const first = Math.floor(from / this.epochLength);
    const length = Math.max(Math.ceil(to / this.epochLength - 1e-9) - first, 1);
    return this.change({ add: { epochs: Array.from({ length }, (_, step) => first + step) } });
  }

  // Resolves to what went wrong, or to "" once it is saved.
  change(change, undoing = false) {
    // A failure stays in sight through the changes that were already waiting behind it.
    if (!this.#unsent.length) this.problem = "";
    this.#unsent.push(change);
    this.state = "saving";
    this.#show();
    return this.#inTurn(async () => {
      const token = document.querySelector("[name=csrfmiddlewaretoken]").value;
      const body = new URLSearchParams({ change: JSON.stringify(change), csrfmiddlewaretoken: token });
      try {
        const { undo } = await this.#ask({ method: "POST", body });
        const didSomething = Object.values(undo).flatMap(Object.values).flat().length > 0;
        if (didSomething && !undoing) this.#undoings.push(undo);
      } catch (error) {
        if (undoing) this.#undoings.push(change);
        this.problem = error.message;
      }
      this.#unsent.shift();
      this.state = this.problem ? "failed" : this.#unsent.length ? "saving" : "saved";
      this.#show();
      return this.problem;
    });
  }

  async undo() {
    await this.#turn;
    if (this.canUndo) this.change(this.#undoings.pop(), true);
  }

  #inTurn(work) {
    return (this.#turn = this.#turn.then(work));
  }

  async #ask(options = {}) {
    const response = await fetch(this.url, { ...options, redirect: "manual", cache: "no-store" }).catch(() => null);
    if (!response) throw new Error("The server is not answering. Check that Sylvian is running, then mark it again.");
    const answer = await response.json().catch(() => ({}));
    if (!answer.marks) throw new Error(answer.detail ?? "The server refused it. You may be signed out: reload the page.");
    this.#saved = answer.marks;
    this.dispatchEvent(new CustomEvent("answer", { detail: answer.panels }));
    return answer;
  }

  #show() {
    this.channels = new Set(this.#saved.all_bad_channels);
    for (const { add, remove } of this.#unsent) {
      for (const name of remove?.channels ?? []) this.channels.delete(name);
      for (const name of add?.channels ?? []) this.channels.add(name);
    }
    const coming = (kind) => this.#unsent.flatMap(({ add }) => add?.[kind] ?? []);
    this.stretches = [
      ...[...this.#saved.bad_spans, ...coming("spans")].map((span) => ({ from: span.onset, to: span.onset + span.duration, places: { spans: [span] } })),
      ...[...this.#saved.bad_epochs, ...coming("epochs")].map((epoch) => ({ from: epoch * this.epochLength, to: (epoch + 1) * this.epochLength, places: { epochs: [epoch] } })),
    ];
    this.dispatchEvent(new Event("change"));
  }
}
