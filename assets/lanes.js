// Requests to the server's callbacks (web/_lanes.py), one in flight a lane.
//
// Dash's renderer sends every move of a drag, drops the replies that a later move overtakes, and
// tells scripts nothing of a failure. So the page calls the callbacks itself.
(() => {
  "use strict";
  const RETRY_MS = 1000;
  const HEARTBEAT_MS = 5000;
  const TIMEOUT_MS = 20000;
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const showOffline = (offline) =>
    braess.setText("offline", offline ? "Cut off from the server. Trying again…" : "");

  // The reply, or null if it is worth asking again.
  async function call(name, request) {
    const input = { id: `${name}-request`, property: "data" };
    try {
      const response = await fetch(`${braess.prefix}_dash-update-component`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        signal: AbortSignal.timeout(TIMEOUT_MS),
        body: JSON.stringify({
          output: `${name}-reply.data`,
          outputs: { id: `${name}-reply`, property: "data" },
          inputs: [{ ...input, value: { ...request, ...braess.looks() } }],
          changedPropIds: [`${input.id}.data`],
        }),
      });
      if (response.status > 500) return null;
      const body = await response.json().catch((error) => {
        if (response.ok) throw error;
        return {};
      });
      if (response.ok) return body.response[`${name}-reply`].data;
      return { refused: { message: body.error ?? `The server answered ${response.status}.` } };
    } catch {
      return null;
    }
  }

  // Returns a function that wakes the lane. `ask` gives the next request, or nothing; it is called
  // only when the lane is free, so a request always holds the latest values.
  braess.lane = (name, { ask, answer, refuse, restMs = 0 }) => {
    let busy = false;
    let wanted = false;
    return async function wake() {
      wanted = true;
      if (busy) return;
      busy = true;
      try {
        while (wanted) {
          wanted = false;
          const request = ask();
          if (!request) break;
          const reply = await call(name, request);
          showOffline(!reply);
          if (!reply) {
            wanted = true;
            await sleep(RETRY_MS);
          } else if (reply.refused) {
            (refuse ?? (({ message }) => braess.notify(message)))(reply.refused, request);
          } else {
            await (answer ?? braess.paint)(reply, request);
            if (restMs) await sleep(restMs);
          }
        }
      } finally {
        busy = false;
      }
    };
  };

  setInterval(async () => {
    if (document.hidden) return;
    const signal = AbortSignal.timeout(HEARTBEAT_MS);
    const response = await fetch(`${braess.prefix}healthz`, { signal }).catch(() => null);
    showOffline(!response?.ok);
  }, HEARTBEAT_MS);
})();
