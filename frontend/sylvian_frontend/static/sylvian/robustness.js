// The form of a robustness check. The server checks it, and draws its rows.
const choices = document.getElementById("choices");

choices.addEventListener("input", ({ target }) => {
  const row = target.closest(".choice");
  if (!row) return;
  if (target.name.startsWith("values.")) row.querySelector("[name^='vary.']").checked = true;
  htmx.trigger("#check", "recheck");
});

// Enter ends a value. It must not start hours of work.
choices.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  document.getElementById(target.closest("[data-field]")?.dataset.field)?.focus();
});

// Rows that are about to be drawn anew would lose what is typed into them meanwhile.
document.addEventListener("htmx:beforeSend", ({ detail }) => {
  if (!detail.requestConfig.parameters.change) return;
  choices.inert = true;
  detail.xhr.addEventListener("loadend", () => {
    choices.inert = false;
    choices.querySelector("[autofocus]")?.focus();
    showVerdict();
  });
});

function showVerdict() {
  document.getElementById("check-status").textContent = document.querySelector("#check h2")?.textContent ?? "";
  for (const field of choices.querySelectorAll(".form-control")) {
    const wrong = Boolean(field.parentNode.querySelector(".problems > p:not(.to-do)"));
    field.classList.toggle("is-invalid", wrong);
    field.ariaInvalid = wrong;
  }
}

document.addEventListener("htmx:afterSettle", showVerdict);
showVerdict();
