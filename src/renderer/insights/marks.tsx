import { ArrowRight } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { firstSteps } from '../../shared/figures';

interface BalanceProps {
  /** From -1 to 1. */
  lean: number;
  label: string;
}

/** A figure, with a bar that grows from the middle: right for better, left for worse. */
export function Balance({ lean, label }: BalanceProps): ReactNode {
  const width = Math.min(1, Math.abs(lean)) * 28;
  return (
    <span className="balance numeric">
      <svg width="57" height="12" aria-hidden>
        <rect className="balance-track" y="3" width="57" height="6" rx="3" />
        <rect
          fill={`var(--${lean < 0 ? 'orange' : 'green'})`}
          x={lean < 0 ? 28 - width : 29}
          y="3"
          width={width}
          height="6"
          rx="1"
        />
        <rect className="balance-middle" x="28" width="1" height="12" />
      </svg>
      <span>{label}</span>
    </span>
  );
}

export function ToolChain({ tools }: { tools: string[] }): ReactNode {
  const { steps, more } = firstSteps(tools);
  return (
    <span className="tool-chain">
      {steps.map((tool, index) => (
        <Fragment key={index}>
          {index > 0 && <ArrowRight aria-label="then" role="img" />}
          <code>{tool}</code>
        </Fragment>
      ))}
      {more > 0 && <span className="small muted">and {more.toLocaleString('en')} more</span>}
    </span>
  );
}
