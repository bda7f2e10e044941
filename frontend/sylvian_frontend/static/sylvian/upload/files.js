// From what was dropped or picked to a list of {path, file}, and the checksum of each.

export const pickedFiles = (input) =>
  [...input.files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));

export async function droppedFiles(transfer) {
  // The items are emptied as soon as the event ends, so take them all before waiting.
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const dropped = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
  const found = dropped.map(([entry, file]) => (entry ? walk(entry) : [{ path: file.name, file }]));
  return (await Promise.all(found)).flat();
}

async function walk(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = entry.createReader();
  const found = [];
  for (;;) {
    // A folder's entries come a hundred at a time.
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!entries.length) return found.flat();
    for (const child of entries) found.push(await walk(child));
  }
}

// The same as sylvian_platform.checksums: SHA-256 over the SHA-256 digests of the blocks.
export async function checksum(file, blockSize, signal) {
  const digests = [];
  for (let start = 0; start < file.size; start += blockSize) {
    signal.throwIfAborted();
    digests.push(await digest(file.slice(start, start + blockSize)));
  }
  const bytes = new Uint8Array(await digest(new Blob(digests)));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function digest(blob) {
  const bytes = await blob.arrayBuffer();
  // Browsers offer their own, faster SHA-256 only over HTTPS and on localhost.
  return crypto.subtle ? crypto.subtle.digest("SHA-256", bytes) : sha256.arrayBuffer(bytes);
}
