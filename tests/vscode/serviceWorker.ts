// Keeps a fault of code-server out of the test.
//
// Its webviews share one origin, so they share one service worker. Yet each registers that under an address
// with its own id, which replaces the worker of the others. A webview then asks the worker for its version,
// and stays blank for ever if the worker is replaced before it has answered. Desktop VS Code gives each
// webview an origin of its own.

/** Runs in every frame. Without the id, all webviews register the same worker, and none is replaced. */
export function shareServiceWorker(): void {
  const encode = globalThis.encodeURI;
  globalThis.encodeURI = (address) => encode(address.startsWith("service-worker.js?") ? address.replace(/&id=[^&]*/, "") : address);
}
