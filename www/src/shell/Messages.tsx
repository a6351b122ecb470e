import { Info, TriangleAlert, X } from "lucide-preact";
import type { JSX } from "preact";
import { banners, dismissBanner, toast } from "../model/messages.ts";

export function Banners(): JSX.Element {
  return (
    <>
      {banners.value.map(({ topic, tone, text, action }) => (
        <div key={topic} class={`banner ${tone}`} role={tone === "problem" ? "alert" : "status"}>
          {tone === "problem" ? <TriangleAlert /> : <Info />}
          <p>{text}</p>
          {action && (
            <button type="button" class="button" onClick={action.perform}>
              {action.label}
            </button>
          )}
          <button
            type="button"
            class="button quiet icon"
            aria-label="Dismiss"
            onClick={() => dismissBanner(topic)}
          >
            <X />
          </button>
        </div>
      ))}
    </>
  );
}

export function Toast(): JSX.Element {
  const { text, action } = toast.value ?? {};
  return (
    <div aria-live="polite">
      {text && (
        <div class="toast">
          <p>{text}</p>
          {action && (
            <button
              type="button"
              class="button quiet"
              onClick={() => {
                toast.value = null;
                action.perform();
              }}
            >
              {action.label}
            </button>
          )}
        </div>
      )}
    </div>
  );
}
