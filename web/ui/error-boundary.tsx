import { Component, type ReactNode } from "react";

/** Shows a reload button when a page fails to render, for example when its code cannot be fetched after an upgrade. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    return (
      <main className="empty">
        <h1>This page could not be shown</h1>
        <button type="button" className="button" onClick={() => location.reload()}>
          Reload the page
        </button>
      </main>
    );
  }
}
