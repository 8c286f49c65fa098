// Reads a stream with each version of the library, and prints what they see: node reader.js URL TOKEN
const [url, token] = process.argv.slice(2);

for (const library of ["eventsource3", "eventsource4"]) {
  const { EventSource } = await import(library);
  const source = new EventSource(url, {
    fetch: (input, init) => fetch(input, { ...init, headers: { ...init.headers, "X-Auth-Token": token } }),
  });
  source.addEventListener("open", () => console.log(library, "open"));
  source.addEventListener("position", (event) => console.log(library, "position", event.lastEventId));
  source.addEventListener("message", (event) => console.log(library, "entry", JSON.parse(event.data).entry.id));
}
