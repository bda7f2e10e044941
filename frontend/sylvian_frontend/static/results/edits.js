// Changes to the recipe that an analyst gathers on a result page, and the menus of a table's
// `Choices` (blocks.py). Changes stay in the tab until "Run again" takes them to the form.
window.sylvianEdits = (() => {
  const LONGEST_ADDRESS = 2000; // proxies refuse long ones, so more than this is posted
  const UNDOINGS = 100;
  const { again, token } = document.currentScript.dataset;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const asText = (value) => JSON.stringify(value);

  function runAgain(values) {
    const fields = Object.entries(values).map(([key, value]) => [`set.${key}`, asText(value)]);
    const address = `${again}?${new URLSearchParams(fields)}`;
    if (address.length <= LONGEST_ADDRESS) return location.assign(address);
    const form = make("form", { method: "post", action: again, hidden: true });
    form.append(...[...fields, ["csrfmiddlewaretoken", token]].map(([name, value]) => make("input", { type: "hidden", name, value })));
    document.body.append(form);
    form.submit();
  }

  // A draft that starts as `blank`, and a bar with its count and buttons. `describe` lists a
  // draft's changes in words, `recipe` gives its keys' values, and `show` is told of each change.
  function draft(name, { blank, describe, recipe, show }) {
    const key = `edits ${again} ${name}`;
    let versions = [blank];
    try {
      versions = JSON.parse(sessionStorage.getItem(key)) ?? versions;
    } catch {
      // Storage is blocked, so changes last until a reload.
    }
    const now = () => versions.at(-1);
    const button = (textContent, look, onclick) => make("button", { type: "button", className: `btn btn-sm ${look}`, textContent, onclick });
    const count = make("span", { role: "status" });
    const list = make("ul", { tabIndex: 0 });
    const listing = make("details");
    listing.append(make("summary", { textContent: "List them" }), list);
    const undoing = button("Undo", "btn-outline-secondary", undo);
    const discarding = button("Discard all", "btn-quiet", () => keep(blank));
    const running = button("Run again with these changes", "btn-primary", () => runAgain(recipe(now())));
    const bar = make("div", { className: "result-edits" });
    bar.append(count, listing, discarding, undoing, running);

    function refresh() {
      const changes = describe(now());
      count.textContent = changes.length ? `${changes.length} pending change${changes.length > 1 ? "s" : ""}` : "No pending changes";
      list.replaceChildren(...changes.map((textContent) => make("li", { textContent })));
      bar.classList.toggle("is-pending", changes.length > 0);
      listing.hidden = discarding.hidden = running.disabled = !changes.length;
      undoing.disabled = versions.length < 2;
      show(now());
    }

    function store() {
      try {
        sessionStorage.setItem(key, asText(versions));
      } catch {
        // As above.
      }
      refresh();
    }

    function keep(version) {
      if (asText(version) !== asText(now())) versions = [...versions, version].slice(-UNDOINGS);
      store();
    }

    function undo() {
      if (versions.length > 1) versions.pop();
      store();
    }

    function change(edit) {
      const version = structuredClone(now());
      edit(version);
      keep(version);
    }

    return { bar, change, undo, refresh };
  }

  function offerChoices(place) {
    const { key, values, rows } = JSON.parse(place.dataset.choices);
    const table = place.closest(".result-table");
    const heads = [...table.querySelectorAll("th")].map((head) => head.textContent);
    const stored = new Map(Object.entries(values));
    const starts = rows.map(([name, options]) => options.findIndex(([, value]) => asText(value) === asText(stored.get(name) ?? null)));
    const changed = (picks) => rows.flatMap(([name, options], row) => (picks[row] === starts[row] ? [] : [[name, ...options[picks[row]]]]));
    const menus = [...table.querySelectorAll(".result-mark")].map((cell, row) => {
      const menu = make("select", { className: "form-select form-select-sm", ariaLabel: `${heads.at(-1)}: ${heads[0]} ${rows[row][0]}` });
      menu.append(...rows[row][1].map(([label]) => new Option(label)));
      menu.addEventListener("change", () => edits.change((picks) => (picks[row] = menu.selectedIndex)));
      cell.replaceChildren(menu);
      return menu;
    });
    const edits = draft(place.dataset.choices, {
      blank: starts,
      describe: (picks) => changed(picks).map(([name, label]) => `${heads[0]} ${name}: ${label}`),
      recipe(picks) {
        const entries = new Map([...stored, ...changed(picks).map(([name, , value]) => [name, value])]);
        return { [key]: Object.fromEntries([...entries].filter(([, value]) => value !== null)) };
      },
      show: (picks) => menus.forEach((menu, row) => (menu.selectedIndex = picks[row])),
    });
    place.replaceChildren(edits.bar);
    edits.refresh();
  }

  const page = document.getElementById("result");
  const filled = new WeakMap();
  new MutationObserver(() => {
    for (const place of page.getElementsByClassName("result-choices")) {
      if (filled.get(place) === place.dataset.choices) continue;
      filled.set(place, place.dataset.choices);
      offerChoices(place);
    }
  }).observe(page, { childList: true, subtree: true, attributeFilter: ["data-choices"] });

  return { draft };
})();
