/**
 * Resolves when the process is told to stop. Call it before starting a server, so that a signal during start-up is
 * remembered, and handled once the server can be stopped cleanly.
 */
export function stopSignal(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, resolve);

    // Under `npm start` and `npm run dev`, npm sends the signal to the shell that runs the script, and the shell exits without forwarding
    // it. So also stop when the parent process changes.
    if (
      process.env.npm_package_name === "aislewise" &&
      ["start", "dev"].includes(process.env.npm_lifecycle_event ?? "")
    ) {
      const shell = process.ppid;
      setInterval(() => process.ppid !== shell && resolve("orphaned"), 250).unref();
    }
  });
}
