// Shows a request as a curl command, and copies it. The command reads the token from $FEEDGATE_TOKEN.

import { find, setText } from "./dom.js";

const FEEDBACK_MILLIS = 2000;

/**
 * @param {string} codeSelector
 * @param {string} buttonSelector
 * @returns {(read: import("./feed.js").Read) => void} a function that shows a request in the code element
 */
export function curlLine(codeSelector, buttonSelector) {
  const code = find(codeSelector, HTMLElement);
  const button = find(buttonSelector, HTMLButtonElement);
  const label = button.textContent;

  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent ?? "");
      button.textContent = "Copied";
    } catch {
      // A page that came over plain HTTP from another machine has no clipboard.
      getSelection()?.selectAllChildren(code);
      code.scrollIntoView({ block: "nearest" });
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
