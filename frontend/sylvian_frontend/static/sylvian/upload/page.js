// The upload panel. Batches go one after another; the first in `queue` is the one on show.

import { Batch, Unreachable } from "./batch.js";
import { droppedFiles, pickedFiles } from "./files.js";

const RETRY_MS = 2000;
const REDRAW_MS = 100;

const element = (id) => document.getElementById(id);
const uploader = element("uploader");
const queue = [];
let sending = null; // an AbortController, or null while paused or idle
let lost = false;
let redraw = null;

function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["bytes", "KB", "MB", "GB"][power]}`;
}

function draw() {
  const [batch] = queue;
  // The keyboard must not lose its place when Pause and Cancel go.
  if (!batch && element("transfer").contains(document.activeElement)) uploader.querySelector("[data-pick]").focus();
  element("transfer").hidden = !batch;
  if (!batch) return;
  const files = `${batch.files.length.toLocaleString("en")} file${batch.files.length === 1 ? "" : "s"}`;
  const busy = lost ? "Connection lost. The upload goes on when it is back" : `Uploading ${files}`;
  const title = sending ? busy : "Paused";
  if (element("transfer-title").textContent !== title) element("transfer-title").textContent = title;
  const sent = batch.bytesSent;
  const next = queue.slice(1).reduce((count, later) => count + later.files.length, 0);
  const done = batch.files.length > 1 ? ` · ${batch.filesSent.toLocaleString("en")} done` : "";
  element("transfer").querySelector("progress").value = batch.size ? sent / batch.size : 0;
  element("transfer-amount").textContent = `${size(sent)} of ${size(batch.size)}${done}${next ? ` · ${next} more waiting` : ""}`;
  element("transfer-file").textContent = batch.current;
  element("transfer-pause").textContent = sending ? "Pause" : "Resume";
}

function showError(message) {
  element("upload-error").hidden = !message;
  element("upload-error").querySelector(".notice > div").textContent = message;
}

function onProgress() {
  lost = false;
  // Small files report far more often than anyone can read.
  redraw ??= setTimeout(() => {
    redraw = null;
    draw();
  }, REDRAW_MS);
}

async function run() {
  const { signal } = (sending = new AbortController());
  while (queue.length && !signal.aborted) {
    const [batch] = queue;
    draw();
    try {
      await batch.send(signal);
      leave(batch);
    } catch (error) {
      if (signal.aborted) break;
      lost = error instanceof Unreachable;
      if (lost) {
        draw();
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      showError(error.message);
      if (batch.url) break; // what has arrived is kept, and Resume tries again
      leave(batch);
    }
  }
  if (!signal.aborted) sending = null;
  draw();
}

function leave(batch) {
  if (queue[0] === batch) queue.shift();
  refreshList();
}

// htmx drops a request that is asked for while a poll is replacing the list.
function refreshList() {
  if (element("live").matches(".htmx-request, .htmx-added")) setTimeout(refreshList, 100);
  else htmx.trigger("#live", "refresh");
}

function pause() {
  sending?.abort();
  sending = null;
  draw();
}

function add(files) {
  showError(files.length ? "" : "There are no files in what you chose.");
  if (!files.length) return;
  queue.push(new Batch(files, uploader.dataset, onProgress));
  if (sending) draw();
  else run();
}

element("transfer-pause").addEventListener("click", () => {
  showError("");
  if (sending) pause();
  else run();
});

element("transfer-cancel").addEventListener("click", async () => {
  const [batch] = queue;
  if (!confirm("Cancel this upload and discard what has arrived?")) return;
  pause();
  showError("");
  // If that fails, the page lists the upload as unfinished, with a button to discard it.
  await batch.discard().catch(() => {});
  leave(batch);
  if (!sending) run();
});

for (const button of uploader.querySelectorAll("[data-pick]")) {
  const input = element(button.dataset.pick);
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    add(pickedFiles(input));
    input.value = ""; // so that the same files can be chosen again
  });
}

// The whole page takes a drop: a near miss would otherwise make the browser open the file.
const hasFiles = (event) => event.dataTransfer.types.includes("Files");
addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  uploader.classList.add("dragging");
});
addEventListener("dragleave", () => uploader.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  uploader.classList.remove("dragging");
  droppedFiles(event.dataTransfer).then(add, () =>
    showError("Part of what you dropped cannot be read. Check its permissions, or use the buttons."),
  );
});

addEventListener("beforeunload", (event) => queue.length && event.preventDefault());
