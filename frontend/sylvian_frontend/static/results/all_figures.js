// A button with data-all-figures saves every figure and table of the page as one zip.
// It needs figures.js, and no server.
(() => {
  const CRC = Uint32Array.from({ length: 256 }, (_, value) => {
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    return value;
  });
  const checksum = (bytes) => ~bytes.reduce((sum, byte) => CRC[(sum ^ byte) & 255] ^ (sum >>> 8), ~0);
  const short = (value) => [value & 255, (value >>> 8) & 255];
  const long = (value) => [...short(value), ...short(value >>> 16)];

  // Files are stored as they are: the PNGs are most of it, and do not shrink.
  async function zip(files) {
    const now = new Date();
    const time = (now.getHours() << 11) | (now.getMinutes() << 5);
    const day = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
    const [parts, directory] = [[], []];
    let offset = 0;
    for (const [path, file] of files) {
      const name = new TextEncoder().encode(path);
      const sum = checksum(new Uint8Array(await file.arrayBuffer()));
      // Version 2.0, names in UTF-8, no compression.
      const facts = [...[20, 0x800, 0, time, day].flatMap(short), ...[sum, file.size, file.size].flatMap(long), ...long(name.length)];
      const header = Uint8Array.of(...long(0x04034b50), ...facts, ...name);
      parts.push(header, file);
      directory.push(Uint8Array.of(...long(0x02014b50), ...short(20), ...facts, ...new Uint8Array(10), ...long(offset), ...name));
      offset += header.length + file.size;
    }
    const size = directory.reduce((sum, entry) => sum + entry.length, 0);
    const end = [...long(0x06054b50), ...long(0), ...short(files.size), ...short(files.size), ...long(size), ...long(offset), ...short(0)];
    return [...parts, ...directory, Uint8Array.from(end)];
  }

  async function gather(elements, progress) {
    const [files, captions, taken] = [new Map(), [], new Set()];
    for (const [index, element] of elements.entries()) {
      progress(index + 1);
      const { filename, heading, caption, paper } = await sylvianFigures.unpack(element);
      let name = filename; // long labels are cut short, so two names can be the same
      for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${filename}_${count}`;
      taken.add(name.toLowerCase());
      for (const format of paper ? ["svg", "png", "tsv"] : ["tsv"]) {
        files.set(`${format}/${name}.${format}`, await sylvianFigures.fileOf(element, format));
      }
      captions.push([name, ...heading, caption].join("\n"));
    }
    return files.set("captions.txt", new Blob([captions.join("\n\n"), "\n"]));
  }

  document.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-all-figures]");
    if (!button || button.ariaDisabled) return;
    const label = button.querySelector("[data-label]") ?? button;
    button.dataset.resting ??= label.textContent;
    button.ariaDisabled = "true"; // and not disabled, which would drop the keyboard's focus
    try {
      label.textContent = "Waiting for the figures…";
      while (document.querySelector("#result[aria-busy=true]")) await new Promise((resume) => setTimeout(resume, 100));
      // Copies, so that a pick made meanwhile cannot mix two views in one zip.
      const elements = [...document.querySelectorAll("figure[data-packed]")].map((each) => each.cloneNode());
      const files = await gather(elements, (count) => (label.textContent = `Making ${count} of ${elements.length}…`));
      sylvianFigures.save(new File(await zip(files), "figures.zip", { type: "application/zip" }));
      label.textContent = button.dataset.resting;
    } catch (error) {
      label.textContent = "A figure could not be made. Try again";
      reportError(error);
    } finally {
      button.ariaDisabled = null;
    }
  });
})();
