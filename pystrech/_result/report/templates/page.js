"use strict";
// Every view is already in the page, so that the answer can be read without this script.
const all = (selector) => [...document.querySelectorAll(selector)];
const names = new Set(all("[data-view]").map((part) => part.dataset.view));
const announce = (text) => (document.querySelector("[role=status]").textContent = text);

function show(name) {
  for (const part of all("[data-view]")) part.hidden = part.dataset.view !== name;
  for (const ring of all("[data-ring]")) ring.style.opacity = ring.dataset.ring === name ? 1 : 0;
  for (const select of all("select")) select.value = name;
  for (const radio of all("input[type=radio]")) {
    radio.checked = radio.value === name;
    radio.closest("label").classList.toggle("ps-chosen", radio.checked);
    if (radio.checked) radio.closest("details")?.setAttribute("open", "");
  }
}

function choose(name) {
  show(name);
  announce(document.querySelector("[data-view]:not([hidden]) .ps-standing").textContent);
  try {
    history.replaceState(null, "", `#${name}`);
  } catch {
    // A mail program's preview may have no address of its own.
  }
}

function followAddress() {
  const name = location.hash.slice(1);
  show(names.has(name) ? name : "answer");
}

async function copy(button) {
  const code = button.closest(".ps-code").querySelector("pre");
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(code);
    button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
  announce(button.textContent);
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

for (const control of all("input[type=radio], select")) {
  control.disabled = false;
  control.addEventListener("change", () => choose(control.value));
}
for (const ring of all("[data-ring]")) ring.addEventListener("click", () => choose(ring.dataset.ring));
for (const button of all("[data-copy]")) button.addEventListener("click", () => copy(button));
for (const part of all("[data-copy], .ps-picker, .ps-hint")) part.hidden = false;
addEventListener("hashchange", followAddress);
followAddress();
