/** Resolves on a signal to stop. Call it before starting, so that an early one is acted on once there is something whole to stop. */
export function stopSignal(): Promise<unknown> {
  return new Promise((heard) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, heard);
  });
}
