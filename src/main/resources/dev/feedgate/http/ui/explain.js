// The form that asks why a check accepts or refuses a token. That token leaves the page only in a request's body.

import { element, find, refuse, setText } from "./dom.js";
import { Failure, Feed } from "./feed.js";
import { describeFailure } from "./status.js";
import { verdictOf } from "./verdict.js";

/** People often copy the token together with the start of its header. */
const HEADER_START = /^(authorization:\s*)?(bearer|dpop)\s+|^x-auth-token:\s*/i;

const HEADLINES = { 401: "Explain is for service readers, and your own token was refused" };

const CHECK_NAME = /^\w[\w.-]{0,62}$/;

const form = find("#question", HTMLFormElement);
const ownToken = find("#token", HTMLInputElement);
const subject = find("#subject", HTMLInputElement);
const check = find("#check", HTMLInputElement);
const notice = find("#explain-notice", HTMLElement);
const verdict = find("#verdict", HTMLElement);

let asking = new AbortController();

// The check's name becomes part of a URL, so a token that was pasted into the wrong field must not get through.
refuse(
  check,
  (name) => !CHECK_NAME.test(name) || name === ownToken.value.trim() || name === tokenInQuestion(),
  "Enter the name of a check, such as orders.",
);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (ownToken.reportValidity()) ask();
});
// A verdict must never stand below a token or a check that it is not about.
form.addEventListener("input", clear);
// A browser may keep the page for its Back button, and the token must not come back with the page.
addEventListener("pagehide", () => {
  form.reset();
  clear();
});

export function tokenInQuestion() {
  return subject.value.trim().replace(HEADER_START, "");
}

async function ask() {
  clear();
  const { signal } = (asking = new AbortController());
  // A revoking entry need not name any tenant, so the links lead to the whole feed.
  const feed = new Feed(ownToken.value.trim(), "", "");
  verdict.append(element("p", "hint", "Asking…"));
  try {
    const explanation = await feed.explain(check.value.trim(), tokenInQuestion(), signal);
    verdict.replaceChildren(...verdictOf(explanation, feed, signal));
  } catch (thrown) {
    if (signal.aborted) return;
    verdict.replaceChildren();
    setText(notice, describeFailure(Failure.of(thrown), HEADLINES));
  }
}

function clear() {
  asking.abort();
  setText(notice, "");
  verdict.replaceChildren();
}
