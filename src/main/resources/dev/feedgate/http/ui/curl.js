// Shows a request as a curl command, and copies it. The token is left to the shell's FEEDGATE_TOKEN.

import { find, setText } from "./dom.js";

const FEEDBACK_MILLIS = 2000;

/**
 * @param {string} selector of an element that holds a code element and a button
 * @returns {(read: import("./feed.js").Read) => void} shows a request there
 */
export function curlLine(selector) {
  const code = find(`${selector} code`, HTMLElement);
  const button = find(`${selector} button`, HTMLButtonElement);
  const label = button.textContent;

  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent ?? "");
      button.textContent = "Copied";
    } catch {
      // A page that came over plain HTTP from another machine has no clipboard.
      getSelection()?.selectAllChildren(code);
      button.textContent = "Press Ctrl+C";
    }
    setTimeout(() => (button.textContent = label), FEEDBACK_MILLIS);
  });

  return ({ url, accept }) =>
    setText(code, `curl -H "X-Auth-Token: $FEEDGATE_TOKEN" -H ${quoted(`Accept: ${accept}`)} ${quoted(url)}`);
}

/** @param {string} word */
function quoted(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
