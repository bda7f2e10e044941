// Sends one batch of files, by the protocol in docs/api.md.

import { checksum } from "./files.js";

const LANES = 3;
const RESENDS = 2;
const SMALL_BYTES = 2 ** 20;

// The server could not be reached. Trying again later may work.
export class Unreachable extends Error {}

export class Batch {
  url = null;
  bytesSent = 0;
  filesSent = 0;
  current = "";
  #sent = new Map(); // path -> bytes
  #checksums = new Map();

  // `server` has the uploader's data attributes. `onProgress` is called as bytes go out.
  constructor(files, server, onProgress) {
    this.files = files;
    this.size = files.reduce((sum, { file }) => sum + file.size, 0);
    this.server = server;
    this.onProgress = onProgress;
  }

  // Goes on from whatever the server has, so it may be called again after any failure.
  async send(signal) {
    for (let round = 0; ; round++) {
      const state = await this.#open();
      if (state.state !== "waiting") return;
      this.#sent = new Map(state.files.map(({ path, received }) => [path, received]));
      this.bytesSent = state.files.reduce((sum, { received }) => sum + received, 0);
      this.filesSent = 0;
      this.onProgress();
      await this.#sendFiles(new Map(state.files.map(({ path, url }) => [path, url])), signal);
      signal.throwIfAborted();
      try {
        const checksums = Object.fromEntries(this.#checksums);
        return await this.#call("POST", `${this.url}/finish`, { checksums });
      } catch (error) {
        if (!error.resend || round === RESENDS) throw error;
      }
    }
  }

  async discard() {
    if (this.url) await this.#call("DELETE", this.url);
  }

  async #open() {
    if (this.url) return this.#call("GET", this.url);
    const files = this.files.map(({ path, file }) => ({ path, size: file.size }));
    const state = await this.#call("POST", this.server.batches, { files });
    this.url = this.server.batch.replace(/0$/, state.id);
    return state;
  }

  async #sendFiles(urls, outerSignal) {
    const stopAll = new AbortController(); // one lane's failure stops the others
    const signal = AbortSignal.any([outerSignal, stopAll.signal]);
    const waiting = this.files.toReversed();
    const lane = async () => {
      while (waiting.length) {
        const { path, file } = waiting.pop();
        if (!this.#checksums.has(path)) await this.#readThrough(path, file, signal);
        const [sent, url] = [this.#sent.get(path), urls.get(path)];
        if (sent === 0 && file.size && file.size <= SMALL_BYTES) await this.#sendWhole(path, file, url, signal);
        else if (sent < file.size) await this.#sendFile(path, file, url, signal);
        this.filesSent++;
      }
    };
    await Promise.all(Array.from({ length: LANES }, () => lane().catch((error) => stopAll.abort(error))));
    signal.throwIfAborted();
  }

  async #readThrough(path, file, signal) {
    this.current = path;
    this.onProgress();
    try {
      this.#checksums.set(path, await checksum(file, Number(this.server.blockSize), signal));
    } catch {
      signal.throwIfAborted();
      throw unreadable(path);
    }
  }

  // In one request, where the tus client would take two.
  async #sendWhole(path, file, url, signal) {
    const headers = {
      "X-CSRFToken": this.server.csrfToken,
      "Content-Type": "application/offset+octet-stream",
      "Tus-Resumable": "1.0.0",
      "Upload-Offset": "0",
    };
    const response = await fetch(url, { method: "PATCH", headers, body: file, signal }).catch(() => null);
    signal.throwIfAborted();
    if (!response?.ok) throw await failure(path, file, response?.status ?? 0, await response?.text());
    this.#note(path, file.size);
  }

  #note(path, bytes) {
    this.bytesSent += bytes - this.#sent.get(path);
    this.#sent.set(path, bytes);
    this.current = path;
    this.onProgress();
  }

  #sendFile(path, file, uploadUrl, signal) {
    signal.throwIfAborted();
    let stop;
    return new Promise((resolve, reject) => {
      const upload = new tus.Upload(file, {
        uploadUrl,
        chunkSize: Number(this.server.blockSize),
        headers: { "X-CSRFToken": this.server.csrfToken },
        storeFingerprintForResuming: false,
        retryDelays: null,
        onProgress: (bytes) => this.#note(path, bytes),
        onSuccess: resolve,
        onError: async ({ originalResponse: response }) =>
          reject(await failure(path, file, response?.getStatus() ?? 0, response?.getBody())),
      });
      stop = () => {
        upload.abort();
        reject(signal.reason);
      };
      signal.addEventListener("abort", stop);
      upload.start();
    }).finally(() => signal.removeEventListener("abort", stop));
  }

  async #call(method, url, body) {
    const headers = { "X-CSRFToken": this.server.csrfToken, "Content-Type": "application/json" };
    let response, text;
    try {
      response = await fetch(url, { method, headers, body: body && JSON.stringify(body) });
      text = await response.text();
    } catch {
      throw new Unreachable();
    }
    if (!response.ok) throw refusal(response.status, text);
    return text && JSON.parse(text);
  }
}

const unreadable = (path) =>
  new Error(`${path} cannot be read any more. If it was moved or changed, reload and choose it again.`);

async function failure(path, file, status, text) {
  // A file that was moved or changed fails just as a lost connection does.
  const readable = await file.slice(0, 1).arrayBuffer().catch(() => null);
  if (!readable) return unreadable(path);
  // 409: an earlier request got through after all, so the offset must be asked again.
  return status === 409 ? new Unreachable() : refusal(status, text);
}

function refusal(status, text) {
  if ([0, 502, 503, 504].includes(status)) return new Unreachable();
  if (status === 401) return new Error("You were signed out. Sign in, then choose the same files again.");
  try {
    const { detail, resend } = JSON.parse(text);
    return Object.assign(new Error(detail), { resend });
  } catch {
    return new Error(`The server refused the upload (status ${status}).`);
  }
}
