import { useViewer } from "../account/signed-in.tsx";

/** Whether the viewer approves subgraphs for the retailer. Everyone else here is a partner. */
export function useIsReviewer(): boolean {
  return useViewer().rights.includes("PARTNERS_MANAGE");
}
