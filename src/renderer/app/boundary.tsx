import { TriangleAlert } from 'lucide-react';
import { Component, Suspense, type ReactNode } from 'react';
import { Button, EmptyState } from '../kit';

interface Props {
  children: ReactNode;
  /** A small part that fails shows nothing. */
  quiet?: boolean;
  fallback?: ReactNode;
}

/** Keeps a part that is still loading, or has failed, from taking the window with it. */
export class Boundary extends Component<Props, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return <Suspense>{this.props.children}</Suspense>;
    if (this.props.quiet || this.props.fallback) return this.props.fallback;
    return (
      <EmptyState
        icon={TriangleAlert}
        title="This part could not be shown"
        description="Your memories are safe. Reload the window to try again."
      >
        <Button onClick={() => location.reload()}>Reload</Button>
      </EmptyState>
    );
  }
}
