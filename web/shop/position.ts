import { useEffect } from "react";
import { type PositionInput, type VisitFragment, VisitPositionReportDocument } from "../../generated/operations/web.ts";
import { RefusalError, useAction } from "../api/use-action.ts";

const REPORT_EVERY_MS = 60_000;

/** Reads the phone's position once. The browser asks the shopper for permission if it needs to. */
export function currentPosition(): Promise<PositionInput> {
  return new Promise((resolve, reject) => {
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude, accuracy } }) => resolve({ latitude, longitude, accuracyMeters: accuracy }),
      () =>
        reject(
          new RefusalError({
            message: "Your location is not available. Use the entrance code, or choose your store below.",
          }),
        ),
      { timeout: 15_000 },
    );
  });
}

/**
 * Reports the position regularly, so that the server can end the visit when the shopper leaves. It never prompts for
 * permission: it reports only if permission was already granted.
 */
export function usePositionReports(visit: VisitFragment | null): void {
  const report = useAction(VisitPositionReportDocument);
  const visitId = visit?.store.area ? visit.id : undefined;

  useEffect(() => {
    if (!visitId) return;
    async function check(id: string): Promise<void> {
      const { state } = await navigator.permissions.query({ name: "geolocation" });
      if (state === "granted") await report({ input: { visitId: id, position: await currentPosition() } });
    }
    const timer = setInterval(() => void check(visitId).catch(() => undefined), REPORT_EVERY_MS);
    return () => clearInterval(timer);
  }, [visitId, report]);
}
