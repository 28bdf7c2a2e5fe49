/** Resolves on a signal to stop. Call it before starting, so that an early one is acted on once there is something whole to stop. */
export function stopSignal(): Promise<unknown> {
  return new Promise((heard) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, heard);

    // npm passes a signal on to the shell that runs its script, which dies without passing it further.
    if (process.env.npm_package_name === "aislewise" && process.env.npm_lifecycle_event === "start") {
      const shell = process.ppid;
      setInterval(() => process.ppid !== shell && heard("orphaned"), 250).unref();
    }
  });
}
