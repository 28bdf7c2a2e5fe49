import { CameraOff } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { useLocation } from "wouter";
import { Field, Form } from "../ui/form.tsx";
import { Empty } from "../ui/states.tsx";
import { Title } from "./title.tsx";

const CAMERA_ERROR_MESSAGES: Record<string, string> = {
  NotAllowedError:
    "The camera is blocked for this site. Allow it in your browser's site settings and try again, or type the code below.",
  NotFoundError: "This device has no camera. Type the code below.",
  NotReadableError: "Another app is using the camera. Close it and try again, or type the code below.",
};
const NEEDS_HTTPS = "The camera works only on a secure (HTTPS) page. Type the code below.";

export function Scan(): ReactNode {
  const [, navigate] = useLocation();
  const [attempt, setAttempt] = useState(0);
  return (
    <>
      <Title lead="Hold a barcode, or the sign at the entrance, inside the frame.">Scan</Title>
      <Camera key={attempt} onRoute={navigate} onRetry={() => setAttempt(attempt + 1)} />
      <Form
        className="one-line"
        submit="Look up"
        onSubmit={async (values) => navigate(`/product/${values.text("barcode").replace(/\D/g, "")}`)}
      >
        <Field
          name="barcode"
          label="Or type the barcode number"
          inputMode="numeric"
          pattern="[\s\-]*(\d[\s\-]*)+"
          autoComplete="off"
          required
        />
      </Form>
    </>
  );
}

function Camera({ onRoute, onRetry }: { onRoute(route: string): void; onRetry(): void }): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [cameraError, setCameraError] = useState(isSecureContext ? undefined : NEEDS_HTTPS);
  const onFound = useEffectEvent(onRoute);

  useEffect(() => {
    const unmounted = new AbortController();
    async function watch(element: HTMLVideoElement): Promise<void> {
      const { readCodes } = await import("./camera.ts");
      for await (const route of readCodes(element, unmounted.signal)) return onFound(route);
    }
    if (video.current) {
      watch(video.current).catch((error: unknown) => {
        setCameraError(
          (error instanceof Error && CAMERA_ERROR_MESSAGES[error.name]) ||
            "The camera could not be started. Type the code below.",
        );
      });
    }
    return () => unmounted.abort();
  }, []);

  if (!cameraError) {
    return (
      <div className="viewfinder">
        <video ref={video} muted playsInline aria-label="Camera view" />
      </div>
    );
  }
  return (
    <div className="card stack" role="alert">
      <Empty icon={CameraOff} title="No camera">
        {cameraError}
      </Empty>
      <button type="button" className="button" onClick={onRetry}>
        Try again
      </button>
    </div>
  );
}
