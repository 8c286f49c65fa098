// Reads Server-Sent Events from a fetch. EventSource would do this, but it cannot send the token in a header.

/** The gateway writes at least every 15 seconds, so a connection that is silent for this long is dead. */
const SILENCE_MILLIS = 40_000;

/**
 * For each chunk, yields the data of the frames that the chunk completes. An unfinished frame is never yielded.
 * @param {ReadableStream<any>} body
 * @returns {AsyncGenerator<string[]>}
 */
export async function* frames(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  const hangUp = () => reader.cancel().catch(() => {});
  let unfinished = "";
  try {
    for (;;) {
      const watchdog = setTimeout(hangUp, SILENCE_MILLIS);
      const { done, value } = await reader.read().finally(() => clearTimeout(watchdog));
      if (done) return;
      const whole = (unfinished + value).split("\n\n");
      unfinished = whole.pop() ?? "";
      yield whole
        .flatMap((frame) => frame.split("\n"))
        .filter((line) => line.startsWith("data:"))
        .map((line) => line.slice("data:".length));
    }
  } finally {
    hangUp();
  }
}
