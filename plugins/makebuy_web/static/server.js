// Talking to the server. Every answer is an object, which has `faults` if the request was not met.

const GONE = "The server does not answer. Start `makebuy web` again, and open the address that it prints.";

export async function ask(address, options = {}) {
  try {
    const response = await fetch(address, options);
    const isJson = response.headers.get("Content-Type")?.startsWith("application/json");
    if (isJson) return await response.json();
    const text = await response.text();
    return response.ok ? { text } : { faults: [{ text }] };
  } catch {
    return { faults: [{ text: GONE }] };
  }
}

let lastPost = Promise.resolve();

/** Send fields after whatever was sent before, so that a solve never overtakes the pin that it should honour. */
export function post(address, fields = new URLSearchParams()) {
  lastPost = lastPost.then(() => ask(address, { method: "POST", body: fields }));
  return lastPost;
}
